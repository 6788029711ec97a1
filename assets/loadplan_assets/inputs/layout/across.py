"""Tables that run across the page: years, quarters, months or hours as columns."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.clock_times import ClockTime, clock_time, period_numbers
from loadplan_assets.inputs.cells.dates import MONTHS, period
from loadplan_assets.inputs.cells.names import heading, slug
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.summaries import sums_up
from loadplan_assets.inputs.layout.vocabulary import FIRST_COLUMN, SUMMARY, SYNONYMS, spelling

MEASURE = [spelling(name) for name in ("measure", *SYNONYMS["measure"])]


def _hour(header: str) -> ClockTime:
    return clock_time(_label(header))


def _label(header: str) -> str:
    """Without a unit, as in `HE01 (MW)`."""
    return re.sub(r"(?i)[ _(\[]+[kmg]wh?[)\]]?$", "", header.strip())


def spread_headers(headers: list[str]) -> tuple[str, list[str]] | None:
    """What runs across these headers, named as its own column would be, and the headers that it takes up."""
    if len(headers) >= 46 and (counted := period_numbers(headers)):
        return "interval", list(counted)
    hours = [header for header in headers if not np.isnan(_hour(header).minutes)]
    minutes = sorted({_hour(header).minutes for header in hours})
    if len(minutes) >= 24 and len(set(np.diff(minutes))) == 1 and minutes[-1] - minutes[0] >= 23 * 60:
        first = slug(hours[0])
        ending, beginning = re.match(r"he|.*end", first), re.match(r"hb|.*begin", first)
        return "hour_ending" if ending else "hour_beginning" if beginning else "hour", hours
    months = [header for header in headers if slug(_label(header)) in MONTHS]
    if (
        len(months) < 3
        and len(hours) in (12, 13)
        and [each.lstrip("0") for each in hours] == [*map(str, range(1, len(hours) + 1))]
    ):
        months = hours
    quarters = [header for header in headers if re.fullmatch(r"q(tr)?_?[1-4]", slug(header))]
    if len(months) >= 3 or len(quarters) == 4:
        return ("month", months) if months else ("quarter", quarters)
    for day_first in (False, True):
        found = {header: each for header in headers if (each := period(_label(header), day_first))}
        steps = np.diff(sorted(each.start.year * 12 + each.start.month for each in found.values()))
        if len(found) >= max(2, len(headers) // 3) and np.median(steps) in (1, 3, 12, 60, 120) and steps.min() > 0:
            return "year" if all(each.months == 12 for each in found.values()) else "period", list(found)
    return None


def turned_down(sheet: Sheet) -> Sheet:
    """The table with what ran across it in one column, and its cells in a column `value`."""
    spread = spread_headers(sheet.headers)
    if spread is None:
        return sheet
    name, across = spread
    labels = [header for header in sheet.headers if header not in across and not SUMMARY.fullmatch(slug(header))]
    if name.startswith(("hour", "interval")):
        labels = [header for header in labels if heading(header).unit == ""]
    if name == "month":
        labels, across = _less_year_totals(sheet, labels, across)
    cells = stacked(sheet.cells, labels, {header: _label(header) for header in across}, name)
    cells = cells[cells["value"] != ""]
    # The corner cell of such a table often names its values, as "Sales (MWh)", and not the labels under it.
    corner = {header: FIRST_COLUMN for header in labels[:1] if heading(header).unit}
    units = {header[len(_label(header)) :] for header in across}
    title = " ".join([sheet.title, *labels, *units]).strip()
    return sheet.with_cells(cells.rename(columns=corner), title=title)


def _less_year_totals(sheet: Sheet, labels: list[str], months: list[str]) -> tuple[list[str], list[str]]:
    """The year's total or mean may stand after December under any name, even `13` or `Year`."""
    after = sheet.headers[sheet.headers.index(months[-1]) + (months[-1] != "13") :]
    twelve = sheet.cells[[month for month in months if month != "13"]]
    totals = [header for header in after if sums_up(sheet.cells[header], twelve)]
    return [each for each in labels if each not in totals], [each for each in months if each not in totals]


def stacked(
    cells: pd.DataFrame, labels: list[str], across: dict[str, str], name: str, value: str = "value"
) -> pd.DataFrame:
    """Row numbers repeat, once for each column that is stacked."""
    kept = cells[[label for label in labels if label not in (name, value)]]
    long = kept.iloc[np.tile(np.arange(len(cells)), len(across))]
    values = pd.concat([cells[header] for header in across]).array
    return long.assign(**{name: pd.array(np.repeat([*across.values()], len(cells)), dtype="str"), value: values})


def measures_across(sheet: Sheet) -> Sheet:
    """Where a column says what each row's `value` measures, the table with a column for each measure."""
    measure = next((header for header in sheet.headers if spelling(header) in MEASURE), None)
    value = next((header for header in sheet.headers if spelling(header) == "value"), None)
    units = [header for header in sheet.headers if spelling(header) in ("unit", "uom")]
    if measure is None and units and sheet.cells[units[0]].nunique() > 1:  # rows of kWh among rows of kW or dollars
        measure, units = units[0], []
    if measure is None or value is None:
        return sheet
    names = sheet.cells[measure] + (" " + sheet.cells[units[0]] if units else "")
    labels = sheet.cells.drop(columns=[measure, value, *units])
    if labels.columns.empty or names.nunique() > 50:
        return sheet
    repeat = labels.assign(**{measure: names}).groupby([*labels, measure]).cumcount().to_numpy()
    group = labels.groupby([*labels, repeat], sort=False).ngroup().to_numpy()
    wide = sheet.cells[value].set_axis(pd.MultiIndex.from_arrays([group, names])).unstack(fill_value="")
    firsts = labels.iloc[np.unique(group, return_index=True)[1]]
    return sheet.with_cells(firsts.assign(**{str(name): cells.array for name, cells in wide.items()}))
