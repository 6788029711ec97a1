"""Numbers as people write them."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa

from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted

MISSING = (
    *("", "-", "--", "---", "—", "–", ".", "..", "...", "…", "?", "*", "**", "x", "m", "w", "nm", "nd", "n.d.", "nr"),
    *("na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "nat", "null", "none", "nil", "missing", "\\n", "tbd"),
    *("(na)", "(d)", "(l)", "(nm)", "(x)", "no data", "not available", "(blank)", "$-", "$ -", "n/e", ":"),
)
SPACES = " \u00a0\u202f\u2009"
NUMERIC = rf"[-+−($€£{SPACES}]*[.,]?\d[\d.,'’{SPACES}]*([eE][-+]?\d+)?[-%)$€£{SPACES}]*"
SENTINELS = (-999, -999.9, -9999, -9999.9, -99999, -999999)
DECORATION = r"US\$|C\$|USD|CAD|EUR|^=|(\([preRPE]\)|\[\w\]|\*+|†)$|[$€£¥%'’ " + '"\u00a0\u202f\u2009]'
GROUPED = r"[-+]?(\d+|[1-9]\d{{0,2}}(\{0}\d{{2,3}})*\{0}\d{{3}}|)(\{1}\d*)?([eE][-+]?\d+)?"
WRITTEN_WITH = {".": GROUPED.format(",", "."), ",": GROUPED.format(".", ",")}
MONTH_LIKE = r"\d\d?\.(19|20)\d\d|(19|20)\d\d\.\d\d"


def is_missing(cells: pd.Series) -> np.ndarray:
    return cells.str.lower().isin(MISSING).to_numpy()


def looks_numeric(cells: pd.Series) -> bool:
    """Whether a column that the study names itself holds numbers, give or take a few slips."""
    cells = cells[cells != ""]
    with suppress(pa.ArrowInvalid):
        return bool(np.isfinite(_floats(cells)).any())
    cells = cells.iloc[:: 1 + len(cells) // 500]
    filled = _bare(cells[~is_missing(cells)])
    return filled.str.fullmatch(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?").sum() > len(filled) / 2


def numbers(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    """A column's values: NaN where one is missing, or is wrong and has been reported. 5% is 0.05."""
    cells = sheet.cells[header]
    try:
        values = _floats(cells.mask(cells == ""))
        if reading.options.decimal == "," or _may_be_grouped(cells):
            values = _written(sheet, header, reading)
    except pa.ArrowInvalid:
        values = _written(sheet, header, reading)
    endless = np.abs(values) > 1e30
    sheet.reject(reading, "not_a_number", header, endless, "is not a usable number. Correct it, or leave it blank.")
    return np.where(endless | np.isin(values, SENTINELS), np.nan, values)


def _floats(cells: pd.Series) -> np.ndarray:
    return pa.array(cells).cast(pa.float64()).to_numpy(zero_copy_only=False)


def _may_be_grouped(cells: pd.Series) -> bool:
    """Whether each point in the column could be a thousands separator, as in 50.270."""
    if any("." in cell and not re.fullmatch(WRITTEN_WITH[","], cell) for cell in cells.iloc[:50].tolist()):
        return False
    pointed = cells[cells.str.contains(".", regex=False)]
    return not pointed.empty and pointed.str.fullmatch(WRITTEN_WITH[","]).all()


def _bare(cells: pd.Series) -> pd.Series:
    """Without currency signs, spaces and footnote marks, and with (5) and 5- as -5."""
    cells = cells if cells.str.isascii().all() else cells.str.normalize("NFKC")
    bare = cells.str.replace(DECORATION, "", regex=True).str.replace("^[−–]", "-", regex=True)
    return bare.str.replace(r"^\((.+)\)$", r"-\1", regex=True).str.replace(r"^([\d.,]+)-$", r"-\1", regex=True)


def _written(sheet: Sheet, header: str, reading: Reading) -> np.ndarray:
    cells = sheet.cells[header]
    missing = is_missing(cells)
    bare = _bare(cells.mask(missing, ""))
    mark = _decimal_mark(bare, sheet, header, reading)
    sound = (
        bare.str.fullmatch(WRITTEN_WITH[mark]) & bare.str.contains(r"^[-+]?[.,]?\d") & bare.str.isascii()
    ).to_numpy()
    problem = f"is not a number written like 1234{mark}5. Correct it, or leave it blank."
    sheet.reject(reading, "not_a_number", header, ~sound & ~missing, problem)
    plain = bare.str.replace("," if mark == "." else ".", "", regex=False).str.replace(",", ".", regex=False)
    return _floats(plain.where(sound).str.lstrip("+")) / np.where(cells.str.contains("%", regex=False), 100, 1)


def _mark_shown(bare: pd.Series) -> str:
    """The decimal mark of most of the cells that can be read only one way."""
    point, comma = (bare.str.fullmatch(WRITTEN_WITH[mark]) for mark in ".,")
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    return "" if points == commas == 0 else "." if points >= commas else ","


def _decimal_mark(bare: pd.Series, sheet: Sheet, header: str, reading: Reading) -> str:
    shown, setting = _mark_shown(bare), reading.setting("decimal")
    if reading.options.decimal:
        return shown if shown and (reading.replacement or not sheet.delimiter) else reading.options.decimal
    doubtful = bare[bare.str.fullmatch(r"[-+]?\d+[.,]\d{3}")]
    if shown or doubtful.empty:
        return shown or "."
    others = _bare(sheet.sample)
    if shown := _mark_shown(others[~others.str.fullmatch(MONTH_LIKE)]):
        return shown
    example = f"{quoted(doubtful.iloc[0])} in column {quoted(header)}"
    if sheet.delimiter == ";":
        problem = f'{example} may have a decimal mark or a thousands separator. Set {setting} to "." or ",".'
        raise sheet.refusal("ambiguous_decimal", problem)
    if "," in doubtful.iloc[0]:
        message = f'{sheet.place}: the comma of {example} separates thousands. If not, set {setting} = ",".'
        reading.findings.info("thousands_assumed", message, sheet.file)
    return "."
