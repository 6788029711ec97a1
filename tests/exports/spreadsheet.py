"""Opens workbooks in LibreOffice, which calculates every formula afresh, and reads the results with calamine."""

import re
import shutil
import subprocess
import zipfile

import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

SOFFICE = shutil.which("soffice") or shutil.which("libreoffice")


def sheets_of(path):
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}


def table_in(rows, title=None):
    """The first table of a sheet, or the one under a title, indexed by its first column."""
    labels = [row[0] for row in rows]
    top = labels.index(title) + 1 if title else 3
    end = labels.index("", top) if "" in labels[top:] else len(rows)
    return pd.DataFrame([row[1:] for row in rows[top + 1 : end]], labels[top + 1 : end], rows[top][1:])


def copy_without_results(path, target, changes=()):
    """`changes` are a sheet, the label of a row, the heading of a column, and that cell's new number."""
    sheets = sheets_of(path) if changes else {}
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(target, "w") as copy:
        for name in source.namelist():
            data = re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name))
            for sheet, label, heading, value in changes:
                if name == f"xl/worksheets/sheet{list(sheets).index(sheet) + 1}.xml":
                    rows = sheets[sheet]
                    cell = xl_rowcol_to_cell([row[0] for row in rows].index(label), rows[3].index(heading))
                    data, count = re.subn(rf'(<c r="{cell}"[^>]*><v>)[^<]*'.encode(), rf"\g<1>{value}".encode(), data)
                    assert count == 1, f"{cell} of {sheet} is not a plain number"
            copy.writestr(name, data)
    return target


def recalculated(folder, paths):
    """Each workbook's sheets, as LibreOffice calculates them."""
    if SOFFICE is None:
        pytest.skip("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [SOFFICE, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "calculated", *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=600)
    return [sheets_of(folder / "calculated" / path.name) for path in paths]


def differences(stored, calculated):
    """The cells whose stored result is not what the formula gives."""
    wrong = []
    for name, rows in stored.items():
        for number, (row, other) in enumerate(zip(rows, calculated[name], strict=False)):
            for place, (value, result) in enumerate(zip(row, other, strict=False)):
                if isinstance(value, float) and not (
                    isinstance(result, float | int) and abs(result - value) <= 1e-9 * abs(value) + 1e-7
                ):
                    wrong.append((name, xl_rowcol_to_cell(number, place), value, result))
    return wrong
