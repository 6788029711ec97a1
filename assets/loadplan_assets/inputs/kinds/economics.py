"""Economic drivers, yearly, quarterly or monthly, in any layout, as one long table."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import heading, names_in, slug
from loadplan_assets.inputs.cells.numbers import is_missing, looks_numeric, numbers
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.series import steadied
from loadplan_assets.inputs.layout.calendar import FIRST_COLUMN, dates_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.selectors import series_among
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import STATES
from loadplan_assets.inputs.layout.vocabulary import TOTAL
from loadplan_assets.inputs.reading import Reading, quoted

STATE = "|".join(STATES).lower()
KNOWN_SERIES = {
    r"cpiauc(sl|ns)|cu[us]r0000sa0|cpi_u|consumer_price_index": ("cpi", 1),
    r"pop(thm)?|total_population": ("population", 1),
    r"household|total_households|ttlhh": ("households", 1),
    r"total_employment|payems": ("employment", 1),
    r"gdpca?1?": ("gdp", 1),
    rf"({STATE})pop": ("population", 1e3),
    rf"({STATE})nan?": ("employment", 1e3),
    rf"({STATE})rq?gsp": ("gdp", 1),
    rf"({STATE})pcpi": ("nominal_income", 1),
}
"""FRED's and BLS's ids and a few other spellings, each with its driver and the size of its unit."""

SERIES = ["driver", "area"]


def read_economics(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    values = gathered(sheets, reading, _parse).dropna(subset=["date", "value"])
    require_rows(values, reading)
    if reading.options.series:
        choices = values.groupby("given")["driver"].unique().to_dict()
        values = values[values["given"].isin(series_among(reading, choices))]
    values = _named(_without_totals(values, reading), reading)
    values = _by_period(values, reading)
    values = distinct(within_months(values, reading, values["month"]), reading, ["month", "months", *SERIES], ["value"])
    require_rows(values, reading)
    values = _one_frequency(values, reading).sort_values([*SERIES, "month"])
    values = steadied(values, reading, "value", ["month", *SERIES])
    return _with_real_income(values, reading)


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    columns = Columns(sheet, reading)
    dates, area, state = dates_of(columns, "period"), columns.find("area"), columns.find("state")
    area = area or (state if state and sheet.cells[state].nunique() > 1 else None)
    value = columns.find("value")
    driver = columns.find("driver", FIRST_COLUMN) if value else None
    if value and not driver:
        driver = next((header for header in columns.rest if not looks_numeric(sheet.cells[header])), None)
    headers = [value] if value else [header for header in columns.rest if looks_numeric(sheet.cells[header])]
    columns.rest = [
        each for each in columns.rest if each not in (*headers, driver) and not is_missing(sheet.cells[each]).all()
    ]
    columns.require({"year": dates, "population": headers or None})
    columns.report_rest()
    labels = sheet.origin(reading).assign(date=dates[0], months=dates[1])  # type: ignore[index]
    labels["area"] = names_in(sheet.cells[area]) if area else ""
    frames = []
    for header in headers:
        titles = sheet.cells[driver] if driver else pd.Series(sheet.stem if value else header, sheet.cells.index)
        codes, names = pd.factorize(titles)
        described = pd.DataFrame([_driver(name) for name in names], columns=["given", "driver", "scale"]).take(codes)
        frame = labels.assign(given=described["given"].array, driver=described["driver"].array)
        frames.append(frame.assign(value=numbers(sheet, header, reading) * described["scale"].to_numpy()))
    if driver:
        sheet.reject(
            reading, "missing_value", driver, (frames[0]["given"] == "").to_numpy(), "names no driver. Fill it in."
        )
    return pd.concat(frames, ignore_index=True)


def _driver(title: str) -> tuple[str, str, float]:
    """The name as given, the driver that it stands for, and the size of its unit: `Population (000s)`."""
    given = slug(re.sub(r"\s*[(\[].*", "", title)) or slug(title)
    scale = heading("value " + "".join(re.findall(r"[(\[].*", title))).scale
    for pattern, (driver, size) in KNOWN_SERIES.items():
        if re.fullmatch(pattern, given):
            return given, driver, scale if scale > 1 else size
    return given, given, scale


def _without_totals(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    total = values["area"].isin([name for name in values["area"].unique() if TOTAL.fullmatch(name)])
    if not total.any():
        return values
    has_parts = (~total).groupby(values["driver"]).transform("any")
    if (total & has_parts).any():
        message = "the rows that total the other areas are skipped."
        reading.summarise("info", "total_skipped", values[total & has_parts], message)
    return values.assign(area=values["area"].mask(total, ""))[~(total & has_parts)]


def _named(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The settings name a driver first. Two series that would take one name both keep their own."""
    spoken_for = values["given"].isin([slug(name) for name in (*reading.options.rename, *reading.options.exclude)])
    if (values["given"] == values["driver"]).all():
        return renamed(values, reading, SERIES)
    free = values[~spoken_for]
    rivals = free.groupby("driver")["given"].transform("nunique").reindex(values.index) > 1
    values = values.assign(driver=values["given"].where(spoken_for | rivals, values["driver"]))
    for (given, driver), rows in values[values["given"] != values["driver"]].groupby(["given", "driver"]):
        reading.summarise("info", "driver_named", rows.iloc[:1], f'{quoted(given)} is read as the driver "{driver}".')
    return renamed(values, reading, SERIES)


def _by_period(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A series with dates has the period of their spacing. Days and weeks are averaged into months."""
    values = values.sort_values(["date", "value"])
    values = values.assign(at=values["date"].to_numpy().astype("datetime64[M]").astype(int))
    series = [values[column] for column in ("source", *SERIES, "months")]
    step = values["at"].groupby(series).diff()
    spacing = step.where(step > 0).groupby(series).transform("min")
    dated = np.select([spacing % 12 == 0, spacing % 3 == 0], [12, 3], 1)
    months = np.where(values["months"] > 1, values["months"], dated)
    values = values.assign(months=months, month=_period_start(values["date"], months))
    finer = (
        (values["date"].groupby([*series, values["month"]]).transform("nunique") > 3).groupby(series).transform("any")
    )
    if finer.any():
        reading.summarise("info", "averaged_to_months", values[finer], "daily or weekly values are averaged by month.")
        key = ["source", *SERIES, "month", "months"]
        means = values[finer].groupby(key, as_index=False).agg({"value": "mean", "row": "min"})
        return pd.concat([values[~finer], means], ignore_index=True)
    return values


def _period_start(dates: pd.Series, months: np.ndarray) -> np.ndarray:
    """The first day of the calendar month, quarter or year that each date is in."""
    at = dates.to_numpy().astype("datetime64[M]").astype(int)
    return (at - at % months).astype("datetime64[M]").astype("datetime64[ns]")


def _one_frequency(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A series that is monthly in one file and yearly in another becomes yearly, from its whole years."""
    longest = values.groupby(SERIES)["months"].transform("max")
    finer = values[values["months"] < longest]
    if finer.empty:
        return values
    length = longest[finer.index]
    finer = finer.assign(month=_period_start(finer["month"], length.to_numpy()), length=length)
    means = finer.groupby(["source", *SERIES, "month", "length"], as_index=False).agg(
        {"value": "mean", "months": "sum", "row": "min"}
    )
    message = f'"{finer["driver"].iloc[0]}" also comes in longer periods, so it is averaged over each whole one.'
    reading.summarise("info", "mixed_frequency", finer, message)
    joined = pd.concat([values.drop(finer.index), means[means["months"] == means["length"]]], ignore_index=True)
    return joined.sort_values("source", kind="stable").drop_duplicates([*SERIES, "month"], keep="last")


def _with_real_income(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Income in the dollars of the day would pass inflation off as growth."""
    nominal = values[values["driver"] == "nominal_income"]
    if nominal.empty or (values["driver"] == "income").any():
        return values
    cpi = values[(values["driver"] == "cpi") & (values["area"] == "") & (values["value"] > 0)]
    yearly = cpi.groupby(cpi["month"].dt.year).agg({"value": "mean", "months": "sum"}).query("months >= 11")["value"]
    real = nominal.assign(driver="income", value=100 * nominal["value"] / nominal["month"].dt.year.map(yearly))
    if real["value"].isna().all():
        message = 'income is in the dollars of the day, so it is kept as "nominal_income". Add a cpi series to use it.'
        reading.summarise("warning", "income_nominal", nominal.iloc[:1], message)
        return values
    message = '"income" is "nominal_income" divided by the year\'s cpi, in the dollars of the index\'s base period.'
    reading.summarise("info", "income_deflated", nominal.iloc[:1], message)
    return pd.concat([values.drop(nominal.index), real.dropna(subset="value")], ignore_index=True)
