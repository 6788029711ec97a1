"""Each forecast figure beside what happened, the naive forecast, and its 95% limits."""

import numpy as np
import pandas as pd

from loadplan.engine.builder import Builder
from loadplan_assets.companies.sums import metered_system
from loadplan_assets.libraries.calendar.timeline import hours_in, local_clock, month_of
from loadplan_schemas.columns import class_label

SERIES = ["measure", "company", "class"]
LIMITS = ["forecast", "lower_95", "upper_95"]
WHOLE_MONTH = 0.95
WEEKS_52 = pd.Timedelta(weeks=52)


def actual_months(today: Builder) -> pd.DataFrame:
    """Sales by class and in total, energy and peak, as they were metered."""
    sales = today.table("input_sales").rename(columns={"sales_mwh": "actual"})
    classes = sales.pivot(index="month", columns=["company", "class"], values="actual")
    whole = classes.notna().eq(classes.ffill().notna()).all(axis=1)
    totals = {
        "sales": classes.sum(axis=1)[whole],
        "energy": _metered_energy(today),
    }
    if has_peaks(today):
        totals["peak"] = today.table("peak_history").set_index("month")["metered_mw"]
    system = pd.concat(totals, names=["measure", "month"]).rename("actual").reset_index()
    rows = pd.concat([sales.assign(measure="sales"), system.assign(**{"company": "", "class": ""})])
    return rows[[*SERIES, "month", "actual"]].dropna()


def has_peaks(today: Builder) -> bool:
    """Without any, nothing here reads the weather, which need not then reach the last sales."""
    return not all(today.table(name).empty for name in ("input_hourly_load", "input_system", "input_sendout"))


def _metered_energy(today: Builder) -> pd.Series:
    given = today.table("input_system").set_index("month")["energy_mwh"].dropna()
    load, timezone = metered_system(today.table("input_hourly_load")), today.study.base.timezone
    if load.empty:
        return given
    by_month = load["load_mw"].groupby(month_of(local_clock(load["hour_start_utc"], timezone))).agg(["mean", "size"])
    hours = hours_in(by_month.index, timezone)
    return (by_month["mean"] * hours)[by_month["size"] >= WHOLE_MONTH * hours].combine_first(given)


def monthly_and_yearly(past: Builder, scenario: str, actuals: pd.DataFrame, origin: int) -> pd.DataFrame:
    """The naive forecast repeats the twelve months up to the origin. A series first metered later is not scored."""
    actuals = actuals[actuals.groupby(SERIES)["month"].transform("min").dt.year <= origin]
    actuals = actuals.assign(year=actuals["month"].dt.year, month_of_year=actuals["month"].dt.month)
    last_year = actuals[actuals["year"] == origin].rename(columns={"actual": "naive"})
    months = actuals.merge(last_year[[*SERIES, "month_of_year", "naive"]], how="left")
    months = months.merge(past.table("monthly_bands", scenario)[[*SERIES, "month", *LIMITS]])
    years = whole_years(months, ["actual", "naive"]).merge(_yearly_limits(past, scenario))
    return labelled(pd.concat([months.assign(period="month"), years.assign(period="year")], ignore_index=True))


def _yearly_limits(past: Builder, scenario: str) -> pd.DataFrame:
    """A real year peaks in whichever month is extreme, so in normal weather its peak is set beside the 1-in-2."""
    bands = past.table("yearly_bands", scenario)[[*SERIES, "year", *LIMITS]]
    if past.study.scenarios[scenario].forecast.weather == "actual":
        return bands
    one_in_two = bands["year"].map(past.table("yearly_forecast", scenario).set_index("year")["peak_1_in_2_mw"])
    return bands.assign(forecast=one_in_two.where(bands["measure"] == "peak").fillna(bands["forecast"]))


def whole_years(months: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """The sum, or for a peak the highest, of each year that has twelve actuals."""
    by_year = months.groupby([*SERIES, "year"])[columns]
    years = by_year.sum(min_count=12)
    is_peak = years.index.get_level_values("measure") == "peak"
    years[is_peak] = by_year.max().where(years.notna())[is_peak]
    return years.dropna(subset="actual").reset_index()


def labelled(rows: pd.DataFrame) -> pd.DataFrame:
    """With each row's `series`: a class, `total sales`, `total energy` or `peak`."""
    labels = pd.Series(map(class_label, rows["company"], rows["class"]), rows.index, "str")
    return rows.assign(series=labels.where(labels != "", "total " + rows["measure"]).replace("total peak", "peak"))


def hourly(past: Builder, scenario: str, today: Builder) -> pd.DataFrame:
    """The naive forecast repeats the last 52 weeks before the origin, so weekdays line up."""
    load = metered_system(today.table("input_hourly_load")).set_index("hour_start_utc")["load_mw"]
    hours = past.table("hourly_forecast", scenario).set_index("hour_start_utc")["load_mw"]
    if hours.empty:
        return pd.DataFrame()
    back = (np.floor((hours.index - hours.index[0]) / WEEKS_52) + 1) * WEEKS_52
    pairs = pd.DataFrame({"forecast": hours, "actual": load.reindex(hours.index)})
    pairs["naive"] = load.reindex(hours.index - back).to_numpy()
    pairs["year"] = local_clock(hours.index, today.study.base.timezone).year
    return pairs.dropna(subset="actual").assign(series="load", period="hour")
