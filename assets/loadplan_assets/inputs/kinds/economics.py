"""Economic drivers, yearly, quarterly or monthly, in any layout, as one long table."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import heading, names_in, slug, unit_in
from loadplan_assets.inputs.cells.numbers import is_missing, looks_numeric, numbers
from loadplan_assets.inputs.kinds.rows import distinct, gathered, renamed, require_rows, within_months
from loadplan_assets.inputs.kinds.series import steadied
from loadplan_assets.inputs.kinds.totals import NATION, sums_among
from loadplan_assets.inputs.layout.calendar import dates_of
from loadplan_assets.inputs.layout.columns import Columns
from loadplan_assets.inputs.layout.parts import is_part, parts_of
from loadplan_assets.inputs.layout.selectors import series_among
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.states import STATES
from loadplan_assets.inputs.layout.vocabulary import BLOCK, FIRST_COLUMN, TOTAL
from loadplan_assets.inputs.reading import Reading, quoted
from loadplan_schemas.findings import some

STATE = "|".join(STATES).lower()
KNOWN_SERIES = {
    r"cpiauc(sl|ns)|cu[us]r0000sa0|cpi_u|consumer_price_index": ("cpi", 1),
    r"pop|total_population": ("population", 1),
    r"household|total_households": ("households", 1),
    r"total_employment": ("employment", 1),
    rf"popthm|b230rc0[aq]\w+|({STATE})pop": ("population", 1e3),
    r"ttlhh(m156n)?": ("households", 1e3),
    rf"pay(ems|nsa)|({STATE})nan?": ("employment", 1e3),
    rf"gdpc[a1]|({STATE})rq?gsp": ("gdp", 1),
    rf"gdpa|({STATE})nq?gsp|current_dollar_gdp": ("nominal_gdp", 1),
    rf"({STATE})pcpi|a792rc0[aq]\w+": ("nominal_income", 1),
}
"""FRED's and BLS's ids and a few other spellings, each with its driver and the size of its unit."""

FRED_WORDS = {"POP": ("population", 1e3), "GDP": ("nominal_gdp", 1)}
"""FRED's ids that anyone might use as a header, and that have this meaning only in a file of FRED's."""

NOMINAL = r"(?i)[(\[].*\b(nominal|current[- ](\$|US|dollars|prices))"
RATE = r"(?i)[(\[].*(%|\b(percent|pct|change|growth|yoy)\b)"
LARGEST_RATE = 25
LEVELS = ("population", "households", "income", "employment", "gdp", "cpi")
CODES = (
    r"dguid|uom(_id)?|scalar_(factor|id)|vector|coordinate|status|symbol|terminated|.*_(code|flag|update)|units?|freq"
)
SERIES = ["driver", "area"]


def read_economics(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    values = gathered(sheets, reading, _parse).dropna(subset=["date", "value"])
    require_rows(values, reading)
    if reading.options.series:
        choices = values.groupby("given")["driver"].unique().to_dict()
        values = values[values["given"].isin(series_among(reading, choices))]
    values = _without_zeros(_named(_without_totals(values, reading), reading), reading)
    require_rows(values, reading)
    values = _by_period(values, reading)
    values = distinct(within_months(values, reading, values["month"]), reading, ["month", "months", *SERIES], ["value"])
    require_rows(values, reading)
    values = _one_frequency(values, reading).sort_values([*SERIES, "month"])
    values = steadied(values, reading, "value", ["month", *SERIES])
    return _in_real_terms(_in_real_terms(values, "income", reading), "gdp", reading)


def _parse(sheet: Sheet, reading: Reading) -> pd.DataFrame:
    columns = Columns(sheet, reading)
    dates, area, state = dates_of(columns, "period"), columns.find("area"), columns.find("state")
    places = [each for each in (state, *filter(is_part, columns.rest)) if each and not looks_numeric(sheet.cells[each])]
    area = area or columns.take(next((each for each in places if _divides(sheet, each, dates)), None), "area")
    value = columns.find("value")
    driver = _driver_header(columns) if value else None
    headers = [value] if value else [header for header in columns.rest if looks_numeric(sheet.cells[header])]
    columns.rest = [each for each in columns.rest if each not in headers and not is_missing(sheet.cells[each]).all()]
    columns.require({"year": dates, "population": headers or None})
    labels = sheet.origin(reading).assign(date=dates[0], months=dates[1])  # type: ignore[index]
    labels["area"] = names_in(sheet.cells[area]) if area else ""
    keys = labels[["date", "months", "area"]].assign(name=sheet.cells[driver].array if driver else "")
    labels["area"] += parts_of(columns, keys, "" if area else "area")
    factors = columns.matching("scalar_factor", "scale")
    size = sheet.cells[factors].map(lambda cell: unit_in(cell).scale).to_numpy(float) if factors else 1
    columns.report_rest()
    titles = {
        each: sheet.cells[driver] if driver else pd.Series(sheet.stem if value else each, sheet.cells.index)
        for each in headers
    }
    values = {header: numbers(sheet, header, reading) for header in headers}
    sizes = pd.concat(pd.Series(np.abs(np.asarray(values[each])), titles[each].array) for each in headers)
    described = _drivers(sizes.groupby(level=0, sort=False).median(), sheet, reading)
    frames = []
    for header, cells in titles.items():
        own = described.loc[cells]
        frame = labels.assign(given=own["given"].array, driver=own["driver"].array)
        frames.append(frame.assign(value=values[header] * own["scale"].to_numpy() * size))
        if not driver:
            _, name, scale = own.iloc[0]
            sheet.taken(reading, header, column=f"driver {name}", unit=f"{scale:,.10g}s" * bool(scale != 1))
    if driver:
        sheet.reject(
            reading, "missing_value", driver, (frames[0]["given"] == "").to_numpy(), "names no driver. Fill it in."
        )
    return pd.concat(frames, ignore_index=True).dropna(subset="area")


def _divides(sheet: Sheet, header: str, dates: tuple[np.ndarray, np.ndarray] | None) -> bool:
    return dates is not None and sheet.cells[header].groupby(dates[0]).nunique().max() > 1


def _driver_header(columns: Columns) -> str | None:
    """In a table with one column of values, the column that says what each is."""
    worded = [header for header in columns.rest if not looks_numeric(columns.sheet.cells[header])]
    worded = sorted(worded, key=lambda header: (bool(re.fullmatch(CODES, slug(header))), is_part(header)))
    return columns.find("driver", FIRST_COLUMN, BLOCK) or columns.take(next(iter(worded), None), "driver")


def _drivers(usual: pd.Series, sheet: Sheet, reading: Reading) -> pd.DataFrame:
    """By title, from its usual value: the name as given, the driver that it stands for, and the size of its unit."""
    titles = list(usual.index)
    short = {title: slug(re.sub(r"\s*[(\[].*", "", title)) or slug(title) for title in titles}
    rates = {title for title in titles if re.search(RATE, title) and usual[title] < LARGEST_RATE}
    is_fred = sheet.headers[0] in ("DATE", "observation_date") and all(title.isupper() for title in titles)
    stated = unit_in(
        (reading.use("unit") if len(titles) == 1 and unit_in(reading.options.unit or "").scale != 1 else "")
        or sheet.says.unit
    ).scale
    rows = []
    for title, name in short.items():
        twins = {other for other in titles if short[other] == name and slug(other) != slug(title)}
        given = slug(title) if twins else name  # as GDP (real) beside GDP (nominal)
        meant = given if twins - rates or title in rates else name
        known = (meaning for pattern, meaning in KNOWN_SERIES.items() if re.fullmatch(pattern, meant))
        driver, size = FRED_WORDS[title] if is_fred and title in FRED_WORDS else next(known, (meant, 1))
        if name in ("gdp", "income") and (re.search(NOMINAL, title) or given == f"{name}_real"):
            driver = name if given == f"{name}_real" else f"nominal_{name}"
        if driver.removeprefix("nominal_") in LEVELS and title in rates:
            given = driver = f"{driver}_change"
            message = f'{sheet.place}: {quoted(title)} is a rate of change, so it is kept as "{driver}". Give its level'
            reading.findings.warn("driver_is_a_rate", f"{message} for the models to use it.", sheet.file)
        scale = heading("value " + "".join(re.findall(r"[(\[].*", title))).scale
        rows.append((given, driver, next((each for each in (scale, stated) if each != 1), size)))
    drivers = pd.DataFrame(rows, titles, ["given", "driver", "scale"])
    _check_one_is_chosen(pd.Series(short).drop(list(rates)), drivers["driver"], sheet, reading)
    return drivers


def _check_one_is_chosen(short: pd.Series, drivers: pd.Series, sheet: Sheet, reading: Reading) -> None:
    """Neither of `Population (high)` and `Population (low)` is the models' `population`."""
    named = {*drivers.str.removeprefix("nominal_"), *map(slug, reading.options.rename.values())}
    for name in (name for name in LEVELS if name not in named and (short == name).sum() > 1):
        message = (
            f"{sheet.place}: {some([quoted(title) for title in short.index[short == name]])} could each be {name}, so "
            f'the automatic models use none. Name one "{name}", in the file or in {reading.setting("rename")}.'
        )
        reading.findings.warn("driver_not_chosen", message, sheet.file)


def _without_totals(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """An area that totals the others, as a country does its provinces, is skipped wherever they have values."""
    areas = values["area"].unique().tolist()
    totals = {name for name in areas if TOTAL.fullmatch(name)}
    wholes = {name for name in areas if NATION.fullmatch(name)}
    for _, rows in values.groupby("driver") if len(areas) > 2 and reading.options.clean else ():
        wholes |= set(sums_among(rows, "area", "date", "value", least=2))
    total = values["area"].isin(totals | wholes)
    if not total.any():
        return values
    has_parts = (~total).groupby(values["driver"]).transform("any")
    if (skipped := values[total & has_parts]).size:
        names = some([quoted(name) for name in skipped["area"].unique()])
        message = f"{names} totals other areas, and is skipped. To use it alone, name it in {reading.setting('area')}."
        reading.summarise("warning" if wholes else "info", "total_skipped", skipped, message)
    return values.assign(area=values["area"].mask(values["area"].isin(totals), ""))[~(total & has_parts)]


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


def _without_zeros(values: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """No territory is without people or output, so a zero is a blank that a formula filled."""
    zeros = values[(values["value"] == 0) & values["driver"].isin(LEVELS) & (values["area"] == "")]
    reading.explain("warning", "blank_row", zeros, '"{driver}" is zero in {date:%Y}, which is treated as missing.')
    return values.drop(zeros.index)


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


def _in_real_terms(values: pd.DataFrame, name: str, reading: Reading) -> pd.DataFrame:
    """Income or output in the dollars of the day would pass inflation off as growth."""
    nominal = values[values["driver"] == f"nominal_{name}"]
    if nominal.empty or (values["driver"] == name).any():
        return values
    cpi = values[(values["driver"] == "cpi") & (values["area"] == "") & (values["value"] > 0)]
    yearly = cpi.groupby(cpi["month"].dt.year).agg({"value": "mean", "months": "sum"}).query("months >= 11")["value"]
    real = nominal.assign(driver=name, value=100 * nominal["value"] / nominal["month"].dt.year.map(yearly))
    if real["value"].isna().all():
        message = f'{name} is in the dollars of the day, so it is kept as "nominal_{name}". Add a cpi series to use it.'
        reading.summarise("warning", f"{name}_nominal", nominal.iloc[:1], message)
        return values
    message = f'"{name}" is "nominal_{name}" divided by the year\'s cpi, in the dollars of the index\'s base period.'
    reading.summarise("info", f"{name}_deflated", nominal.iloc[:1], message)
    if len(later := real[real["month"].dt.year > yearly.index.max()]):
        message = (
            f"{name} runs to {later['month'].max().year} in the dollars of the day, but cpi's last whole year is "
            f"{yearly.index.max()}, so the later values are not used. Add cpi for those years, or give real {name}."
        )
        reading.summarise("warning", f"{name}_nominal", later, message)
    kept = values.drop(nominal.index) if name == "income" else values
    return pd.concat([kept, real.dropna(subset="value")], ignore_index=True)
