import gzip
import io
import zipfile

import pytest
import xlsxwriter
from tests.inputs import samples

from loadplan_assets.inputs.files.grid import LIMITS


@pytest.mark.parametrize(("what", "limit"), [("rows", 50), ("columns", 4), ("cells", 200), ("megabytes", 0)])
def test_a_file_past_a_limit_is_refused(read, monkeypatch, what, limit):
    monkeypatch.setitem(LIMITS, what, limit)
    assert f"more than {limit} {what}" in read.refused("sales", samples.sales())["limit"]


def test_archives_are_refused_before_they_are_unpacked_in_full(read, monkeypatch):
    monkeypatch.setitem(LIMITS, "megabytes", 1)
    monkeypatch.setitem(LIMITS, "megabytes once unpacked", 1)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2_000_000)
    assert "once unpacked" in read.refused("sales", stream.getvalue())["limit"]
    assert "megabytes" in read.refused("sales", gzip.compress(b" " * 2_000_000))["limit"]


def test_a_stray_cell_far_from_the_table_is_refused(read):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "month")
        sheet.write("ZZ900000", 1)
    assert "cells" in read.refused("sales", stream.getvalue())["limit"]


def test_damaged_and_foreign_files_are_refused(read):
    book = samples.workbook(Data=samples.rows_of(samples.sales(3)))
    for content in (book[:900], b"<html><table></table></html>", b"\x89PNG\x00\x00\x01IHDR"):
        assert "file_unreadable" in read.refused("sales", content)
    assert "empty_file" in read.refused("sales", b"")
