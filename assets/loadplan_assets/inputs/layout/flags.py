"""Quality flags: a value that its own file calls bad is missing."""

import re

import numpy as np

from loadplan_assets.inputs.cells.names import heading, slug, words_of
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted, row_finding

FLAG = re.compile(
    r"(?:(.+?)_)??(?:data_)?(?:qc|qa|qflag|flag|quality|status)(?:_(?:flag|code|\d+))?|(?:q|qc|flag)_(.+)"
)
BAD = re.compile(r"bad|invalid|suspect|fail(ed)?|error|erroneous|missing|fault(y)?|rejected|(out_of|not_in)_service")
LEGEND = r"\b(\w) ?= ?['\"]?(\w+)"


def flagged(sheet: Sheet, header: str) -> np.ndarray:
    """The rows in which a column's flag is bad: in plain words, by the file's legend, or in its publisher's code."""
    flags = _flag_column(sheet, header)
    if flags is None:
        return np.zeros(len(sheet.cells), bool)
    cells = sheet.cells[flags]
    codes = [
        *sheet.says.bad_flags,
        *(code for code, word in re.findall(LEGEND, sheet.title) if BAD.fullmatch(word.lower())),
    ]
    bad = [flag for flag in cells.unique() if flag in codes or BAD.fullmatch(slug(flag))]
    return cells.isin(bad).to_numpy()


def without_flagged(sheet: Sheet, header: str, reading: Reading, bad: np.ndarray | None = None) -> Sheet:
    """With a blank for each flagged value of a column."""
    bad = (flagged(sheet, header) if bad is None else bad) & (sheet.cells[header] != "").to_numpy()
    if not bad.any():
        return sheet
    message = f"the file's quality flags void {bad.sum():,} values of {quoted(header)}, which count as missing."
    reading.findings.append(
        row_finding("info", "quality_flag", sheet.file, sheet.place, sheet.cells.index[bad], message)
    )
    return sheet.with_column(header, sheet.cells[header].mask(bad, ""))


def _flag_column(sheet: Sheet, header: str) -> str | None:
    """The one that names the column, or follows it, or is the only one in the table."""
    headers = sheet.headers
    flags = {each: found[1] or found[2] for each in headers if (found := FLAG.fullmatch(words_of(each)))}
    named = [each for each, subject in flags.items() if subject in (heading(header).name, words_of(header))]
    beside = [each for each in headers[headers.index(header) + 1 :][:1] if each in flags]
    alone = [each for each, subject in flags.items() if not subject and len(flags) == 1]
    return next(iter(named + beside + alone), None)
