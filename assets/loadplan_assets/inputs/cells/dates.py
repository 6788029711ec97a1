"""Years, quarters, months and days as people write them."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.cells.numbers import is_missing
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.columns import facts_of

MONTH_NAMES = (
    "january jan janvier janv enero ene januar janeiro gennaio gen januari",
    "february feb fevrier fevr fev febrero februar fevereiro febbraio februari",
    "march mar mars marzo marz mrz marco maart mrt",
    "april apr avril avr abril abr aprile",
    "may mai mayo maio maggio mag mei",
    "june jun juin junio juni junho giugno giu",
    "july jul juillet juil julio juli julho luglio lug",
    "august aug aout agosto ago augustus",
    "september sep sept septembre septiembre setembro settembre set",
    "october oct octobre octubre oktober okt outubro out ottobre ott",
    "november nov novembre noviembre novembro",
    "december dec decembre diciembre dic dezember dez dezembro dicembre",
)
MONTHS = {name: number for number, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
FILLER = re.compile(r"(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|of|de|m|cy")
CLOCK = r"(?i)([T\s,]+|(?<=\d{4}):)\d{1,2}(:\d\d|\s*[ap]\.?m\b).*$"
FOOTNOTE = r"(?:(?<=\d{4}) ?[AEFPRaefpr]| ?\([A-Za-z\d]\)| ?\[\w+\]| \d/|[*†¹²³]+)$"
"""A mark for an actual, estimate, forecast, preliminary or revised figure, or for a note."""

EARLY = r"(?<!\d)1[5-7]\d\d(?!\d)|^1[5-7]\d{6}$"
THREE_NUMBERS = r"^(\d\d?)[-/. ]+(\d\d?)[-/. ]+(?:\d{4}|\d\d)(?:$|[T\s])"
YEARS = range(1800, 2201)
EXCEL_EPOCH = date(1899, 12, 30)

Need = Literal["day", "month", "period"]
LONGEST = {"day": 0, "month": 1, "period": 12}
EXAMPLES = {
    "day": "a date, such as 2024-01-31",
    "month": "a month, such as 2024-01",
    "period": "a year, quarter or month",
}


class Period(NamedTuple):
    """Its first day, and its length in months: 0 for a single day."""

    start: date
    months: int


def period(text: str, day_first: bool = False, last_year: int = 2069) -> Period | None:
    """What one cell says, if it is a date of any kind. A two-digit year lies in the century to `last_year`."""
    text = re.sub(CLOCK, "", text[:60]).strip("'\"=")
    text = re.sub(FOOTNOTE, "", text)
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        return Period(EXCEL_EPOCH + timedelta(days=int(text[:5])), 0)
    words = [word for word in re.findall(r"\d+|[a-z]+", slug(text.removesuffix(".0"))) if not FILLER.fullmatch(word)]
    with suppress(ValueError):
        year, month, day, months = _fields(words, day_first)
        full_year = int(year) if len(year) == 4 else last_year - (last_year - int(year)) % 100
        if len(year) in (2, 4) and full_year in YEARS:
            return Period(date(full_year, int(month), int(day)), months)
    return None


def _fields(words: list[str], day_first: bool) -> tuple[str, int | str, int | str, int]:
    """Year, month, day and length."""
    digits = [word for word in words if word.isdigit()]
    names = [word for word in words if not word.isdigit()]
    if any(len(word) > 8 for word in digits):
        raise ValueError(words)
    match names, digits:
        case [], [year] if len(year) == 4:
            return year, 1, 1, 12
        case [], [packed] if len(packed) in (6, 8):
            return packed[:4], packed[4:6], packed[6:] or 1, int(len(packed) == 6)
        case [], [year, month] | [month, year] if len(year) == 4:
            return (year, month, 1, 1) if len(month) < 3 else ("", 0, 0, 0)
        case [], [first, second]:
            return second, first, 1, 1
        case [], [year, month, day] if len(year) == 4:
            return year, month, day, 0
        case [], [first, second, year]:
            return (year, second, first, 0) if day_first else (year, first, second, 0)
        case ["q" | "qtr" | "quarter"], [_, _]:
            quarter, year = sorted(digits, key=len)
            return year, 3 * int(quarter) - 2, 1, 3
        case [name], [year] if name in MONTHS:
            return year, MONTHS[name], 1, 1
        case [name], [first, second] if name in MONTHS:
            return (first, MONTHS[name], second, 0) if len(first) == 4 else (second, MONTHS[name], first, 0)
    raise ValueError(words)


def periods(sheet: Sheet, header: str, reading: Reading, need: Need) -> tuple[np.ndarray, np.ndarray]:
    """The start and length of each cell's period: NaT where it is missing, or is wrong and has been reported."""
    codes, texts = pd.factorize(sheet.cells[header])
    starts = _iso_days(texts)
    if starts is not None:
        return starts[codes], np.zeros(len(codes), int)
    day_first = _day_first(pd.Series(texts), sheet, header, reading, need)
    last_year = 2039 if facts_of(reading.schema)["role"] == "history" else 2069
    longest = LONGEST[need]
    _refuse_half_converted(texts, sheet, header)
    if texts.str.fullmatch(r"\d{4}\.0[1-9]").any():  # as a number, October's 2019.10 loses its zero
        texts = texts.str.replace(r"^(\d{4}\.1)$", r"\g<1>0", regex=True)
    found = [period(text, day_first, last_year) for text in texts.tolist()]
    starts = np.array([each.start if each and each.months <= longest else None for each in found], "datetime64[D]")
    lengths = np.array([each.months if each else 0 for each in found], int)
    if len(lengths) and lengths.min() > longest:
        held = {1: "monthly", 3: "quarterly", 12: "yearly"}[lengths.min()]
        wanted = "daily" if need == "day" else "monthly"
        problem = f"the file is {held} ({quoted(texts[0])} in column {quoted(header)}), and {wanted} data is needed."
        raise sheet.refusal("wrong_frequency", problem)
    wrong = np.isnat(starts) & ~is_missing(pd.Series(texts))
    early = wrong & texts.str.contains(EARLY)
    if not reading.options.start:
        problem = (
            f'is before {YEARS[0]}. Correct it, or to leave out such years set {reading.setting("start")} = "1900-01".'
        )
        sheet.reject(reading, "not_a_date", header, early[codes], problem)
    sheet.reject(reading, "not_a_date", header, (wrong & ~early)[codes], f"is not {EXAMPLES[need]}. Correct it.")
    return starts.astype("datetime64[ns]")[codes], lengths[codes]


def first_of_month(days: np.ndarray) -> np.ndarray:
    return days.astype("datetime64[M]").astype("datetime64[ns]")


def _iso_days(texts: pd.Index) -> np.ndarray | None:
    try:
        days = pa.array(texts).cast(pa.date32()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        return None
    return (
        days.astype("datetime64[ns]") if np.isin(days.astype("datetime64[Y]").astype(int) + 1970, YEARS).all() else None
    )


def _refuse_half_converted(texts: pd.Index, sheet: Sheet, header: str) -> None:
    """A spreadsheet set to the other order makes dates of days 1 to 12, transposed, and leaves the rest as text."""
    converted = texts.str.match(r"\d{4}-\d\d-(0\d|1[0-2])")
    if converted.sum() < 12 or converted.all():
        return
    pairs = _leading_pairs(pd.Series(texts[~converted]))
    if len(pairs) > (~converted).sum() / 2 and (pairs.max(axis=1) > 12).all():
        problem = (
            f"column {quoted(header)} mixes dates such as {quoted(texts[converted][-1])} with text such as "
            f"{quoted(texts[~converted][0])}, as when a spreadsheet takes days for months. Use the file as it was "
            "before the spreadsheet opened it."
        )
        raise sheet.refusal("ambiguous_date", problem)


def _leading_pairs(texts: pd.Series) -> np.ndarray:
    pairs = [match.groups() for text in texts.tolist() if (match := re.match(THREE_NUMBERS, text))]
    return np.array(pairs, int).reshape(-1, 2)


def _day_first(texts: pd.Series, sheet: Sheet, header: str, reading: Reading, need: Need) -> bool:
    """Settled by a number over 12 or, among months, by the day being always the same."""
    pairs = _leading_pairs(texts)
    if reading.options.date_order or (pairs[:, 0] == pairs[:, 1]).all():
        return reading.options.date_order == "dmy"
    days = (pairs > 12).sum(axis=0)
    if not days.any() and need != "day":
        days = (np.ptp(pairs, axis=0) == 0).astype(int)
    if days[0] == days[1]:
        days = (_leading_pairs(sheet.sample) > 12).sum(axis=0)
    if days[0] == days[1]:
        example = next(text for text in texts if (match := re.match(THREE_NUMBERS, text)) and match[1] != match[2])
        problem = (
            f"{quoted(example)} in column {quoted(header)} may have the month or the day first. "
            f'Set {reading.setting("date_order")} to "mdy" or "dmy".'
        )
        raise sheet.refusal("ambiguous_date", problem)
    return bool(days[0] > days[1])
