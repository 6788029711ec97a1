"""The large-load queue: its phases, its times in any unit, and the columns that would change the load if read."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import QUANTITIES, heading, names_in, squashed, words_of
from loadplan_assets.inputs.cells.numbers import is_missing, looks_numeric, numbers
from loadplan_assets.inputs.kinds.generic import parse_generic, whole_rows
from loadplan_assets.inputs.kinds.rows import distinct, gathered
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.labels import without_total_rows
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.columns import facts_of
from loadplan_schemas.tables.large_loads import PHASE

MONTHS_IN = {"months?|mos?|mths?": 1.0, "quarters?|qtrs?": 3.0, "years?|yrs?": 12.0, "weeks?|wks?": 12 / 52}
MONTHS_IN |= {"days?": 12 / 365}
TIME_UNIT = "|".join(MONTHS_IN)
TIMES = {
    "delay_months": r"((expected|estimated|est|assumed|schedule|start)_)?(delay|slip|slippage)",
    "ramp_months": r"(load_)?ramp(_?up)?(_(period|time|duration|length))?",
}
PHASE_HEADER = r"(project_)?phase(_(no|number|name))?"
NUMBERED = r"\d+[a-z]?|[ivx]+|[a-z]"
BEARING = {
    "prob|likel|chance|confiden|odds|certain|risk|weight|attrition": "If it is the chance of being built, name it "
    '"likelihood" and write it as a share or a percentage.',
    "utili[sz]|reali[sz]|factor|derat|haircut|discount|usage": 'If it is mean demand over peak, name it "load_factor"; '
    'if it is the share of the request that will be used, "realised".',
    "delay|slip|lag|late|ramp": 'If it is a length of time, name it "delay_months" or "ramp_months".',
    r"load(?!_zone)|demand|capacity|peak|coinciden|divers|share|20\d\d$": "",
}
"""How the words of a header begin if it may bear on the load, with the advice for each."""


def read_projects(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    frame = whole_rows(gathered(sheets, reading, _parse), reading)
    frame = frame.assign(project=_with_phases(frame)).drop(columns="phase", errors="ignore")
    values = [name for name in frame if name not in ("project", *ORIGIN)]
    fix = "If they are phases, number them in a column named phase. Otherwise keep one of them."
    return distinct(frame, reading, ["project"], values, fix=fix)


def _with_phases(frame: pd.DataFrame) -> pd.Series:
    """A numbered phase is always in the name, so that it is the same project in a file that lacks the others."""
    names, phase = frame["project"], frame["phase"].str.removeprefix("phase_")
    apart = phase.str.fullmatch(NUMBERED) | (frame.duplicated(["source", "project"], keep=False) & (phase != ""))
    return names.mask(apart & ~names.str.contains(PHASE, regex=False), names + PHASE + phase)


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    sheet = without_total_rows(sheet, reading)
    columns, chosen = Columns(sheet, reading), reading.options.columns
    promised = {squashed(header) for name, header in chosen.items() if name not in ("phase", *TIMES)}
    columns.rest = [header for header in columns.rest if squashed(header) not in promised]
    phase = columns.matching(PHASE_HEADER, "phase")
    phases = pd.Series(names_in(sheet.cells[phase]) if phase else "", sheet.cells.index, dtype="str")
    headers = {name: header for name in TIMES if (header := _time_header(columns, name))}
    months = {name: _in_months(sheet, header, reading, name) for name, header in headers.items()}
    if not columns.peek("likelihood") and (confidence := _confidence(sheet, reading)):
        sheet = sheet.saying(columns={**sheet.says.columns, "likelihood": (confidence,)})
    # These columns are read already: the phase is dropped, and each time is left blank.
    cells = sheet.cells.drop(columns=[phase] if phase else []).assign(**dict.fromkeys(headers.values(), ""))
    times = {name: (header,) for name, header in headers.items()}
    frame = parse_generic(sheet.with_cells(cells).saying(columns={**sheet.says.columns, **times}), reading)
    _report_unread(sheet, reading)
    by_row = pd.DataFrame({"phase": phases, **months}).groupby(level=0).first().reindex(frame["row"])
    return frame.assign(**by_row.set_axis(frame.index).fillna({"ramp_months": 0.0}))


def _time_header(columns: Columns, name: str) -> str | None:
    def is_time(header: str) -> bool:
        words = re.sub(rf"(?<![^_])(in|of|to|{TIME_UNIT})(?![^_])", "", words_of(header))
        cells = columns.sheet.cells[header]
        is_named = re.fullmatch(TIMES[name], "_".join(filter(None, words.split("_"))))
        return bool(is_named and cells.str.contains(r"\d").any() and not _is_percent(header, cells))

    return columns.peek(name) or next(filter(is_time, columns.rest), None)


def _months_in(text: str) -> float:
    words = re.findall("[a-z]+", words_of(text))
    sizes = (size for unit, size in MONTHS_IN.items() if any(re.fullmatch(unit, word) for word in words))
    return next(sizes, np.nan)


def _in_months(sheet: Sheet, header: str, reading: Reading, name: str) -> pd.Series:
    """By the unit in each cell, or else in the header. A column that the settings name is in months by default."""
    cells = sheet.cells[header]
    bare = cells.str.replace(rf"(?i)(?<=\d)[ -]*({TIME_UNIT})\.?$", "", regex=True)
    values = numbers(sheet.with_column(header, bare), header, reading)
    size = cells.map(_months_in).astype(float).fillna(_months_in(header))
    size = size.fillna(1 if f"columns.{name}" in reading.used else np.nan).mask(values == 0, 1)
    word, most = name.partition("_")[0].title(), facts_of(reading.schema.columns[name])["high"]
    problem = f'has no unit of time. Head the column "{word} (months)" or "{word} (years)".'
    sheet.reject(reading, "unit_unknown", header, (size.isna() & ~np.isnan(values)).to_numpy(), problem)
    months = size * values
    wrong = ((months < 0) | (months > most)).to_numpy()
    sheet.reject(reading, "out_of_range", header, wrong, f"is not from 0 to {most:g} months. Correct it.")
    return months


def _is_percent(header: str, cells: pd.Series) -> bool:
    return heading(header).unit == "percent" or bool(cells.str.contains("%", regex=False).any())


def _confidence(sheet: Sheet, reading: Reading) -> str | None:
    """A column of confidence is a likelihood if it holds shares, and not if it holds scores or words."""
    for header in (each for each in sheet.headers if heading(each).name in ("confidence", "confidence_level")):
        cells = sheet.cells[header]
        if looks_numeric(cells):
            values = numbers(sheet, header, reading.aside())[~is_missing(cells)]
            if _is_percent(header, cells) or ((values <= 1).all() and (values % 1 > 0).any()):
                return header
    return None


def _report_unread(sheet: Sheet, reading: Reading) -> None:
    for header, cells in sheet.cells.items():
        if "column" in reading.taken.get((sheet.place, header), {}) or not looks_numeric(cells):
            continue
        hints = [hint for words, hint in BEARING.items() if re.search(f"(?<![^_])({words})", words_of(header))]
        if hints or _is_percent(header, cells) or heading(header).unit in QUANTITIES:
            hint = next(filter(None, hints), "Work it into peak_mw, load_factor, likelihood or realised.")
            message = (
                f"{sheet.place}: column {quoted(header)} may bear on the load, but it is not read, and the forecast "
                f"is made without it. {hint} If it has no bearing, remove it."
            )
            reading.findings.warn("project_column_unread", message, sheet.file)
