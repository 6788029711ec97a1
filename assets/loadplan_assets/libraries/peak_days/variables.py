"""What a peak model's terms can read: class loads, end-use requirements and peak-day weather."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.names import sector_of
from loadplan_assets.libraries.classes.tables import by_class
from loadplan_assets.libraries.peak_days.normals import in_months
from loadplan_assets.libraries.peak_days.weather import Thresholds
from loadplan_schemas.columns import class_label
from loadplan_schemas.units import Fuel

DAYS_IN_YEAR = 365.25
# Where the class models find next to no heating, or no cooling, this share of base load stands in for it.
STAND_IN_SHARE = 0.1
NEGLIGIBLE_SHARE = 0.001
SMALL_CLASS_SHARE = 0.03
LEAST_STEP, STEP_SPREADS = 0.02, 6
"""A step is at least this share of base load, and this many times its median departure from the seasons."""


def periods_a_day(fuel: Fuel) -> int:
    """Mean load is in MW, or for gas in dekatherms a day."""
    return 1 if fuel == "gas" else 24


def continuous(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """A column a class, in every month. A gap takes its month of another year, and a class not yet begun has none."""
    wide = by_class(table, column).asfreq("MS")
    alike = wide.groupby(wide.index.month).ffill().groupby(wide.index.month).bfill()
    return alike.where(wide.ffill().notna()).interpolate().fillna(0.0)


def first_whole_month(sales: pd.DataFrame) -> pd.Timestamp:
    """The first month, or if a sizeable class began later, the end of its first year: before that, load lacks it."""
    recent = sales.tail(12).sum()
    began = (sales.loc[:, recent >= SMALL_CLASS_SHARE * recent.max()] != 0).idxmax().max()
    return began if began == sales.index[0] else began + pd.DateOffset(months=11)


def last_twelve(load: pd.DataFrame) -> pd.DataFrame:
    """Mean load in the year that ends with each month; the first year's months all take that year's.

    Every February counts alike, so that a leap year is no larger.
    """
    days = pd.Series(np.where(load.index.month == 2, 28.25, load.index.days_in_month), load.index)
    months = min(12, len(load))
    return load.mul(days, axis=0).rolling(months).sum().div(days.rolling(months).sum(), axis=0).bfill()


def steps_in_full(base: pd.DataFrame, year: pd.DataFrame, origin: pd.Timestamp) -> pd.DataFrame:
    """What the `last_twelve` months of `base` load have yet to take in of a past step, such as a new plant."""
    gap = (base - year).iloc[11:][: origin + pd.DateOffset(years=1)]
    past = gap[:origin]
    gap -= past.groupby(past.index.month).median().reindex(gap.index.month).fillna(0.0).to_numpy()
    gap = gap.rolling(3, 1, center=True).median()
    total = gap.sum(axis=1).abs()
    is_step = (total > STEP_SPREADS * total[:origin].median()) & (total > LEAST_STEP * year.sum(axis=1)[gap.index])
    return gap[is_step].reindex(base.index, fill_value=0.0)


def mean_load(sales: pd.DataFrame, fuel: Fuel) -> pd.DataFrame:
    return sales.div(sales.index.days_in_month * periods_a_day(fuel), axis=0)


def class_loads(sales: pd.DataFrame, commercial_share: float, fuel: Fuel) -> pd.DataFrame:
    """Each month's mean load by sector, and each class's sales. `sales` has a column a class."""
    load = mean_load(sales, fuel)
    sectors = np.array([sector_of(name) for _, name in load.columns])
    residential, commercial = (load.loc[:, sectors == name].sum(axis=1) for name in ("residential", "commercial"))
    return pd.DataFrame(
        {
            "load": load.sum(axis=1),
            "residential_load": residential,
            "commercial_load": commercial,
            "nonresidential_load": load.sum(axis=1) - residential,
            "sensitive_load": residential + commercial_share * commercial,
            **{f"sales({class_label(*key)})": sales[key] for key in sales},
        }
    )


def requirements(
    normalized: pd.DataFrame, normals: pd.DataFrame, coincidence: pd.DataFrame, origin: pd.Timestamp, fuel: Fuel
) -> pd.DataFrame:
    """Mean loads in normal weather, BaseVar, and the load for each degree of heating and of cooling.

    `normalized` is class sales with their parts. All of it is in normal weather, so warming acts on the peak day alone.
    """
    parts = ("calendar", "base", "heating", "cooling")
    monthly = {part: mean_load(continuous(normalized, f"{part}_mwh"), fuel) for part in parts}
    annual = {part: last_twelve(load) for part, load in monthly.items()}
    steps = steps_in_full(monthly["base"], annual["base"], origin)
    annual |= {part: annual[part] + steps for part in ("calendar", "base")}
    load, base = annual["calendar"].sum(axis=1), annual["base"].sum(axis=1).clip(lower=0)
    columns = {
        "annual_load": load,
        "normal_load": base + (monthly["heating"] + monthly["cooling"]).sum(axis=1).clip(lower=0),
        "base_var": (annual["base"] * coincidence).sum(axis=1),
    }
    for name, part, index in (("heat_slope", "heating", "sum_xhd"), ("cool_slope", "cooling", "sum_cd")):
        use = annual[part].sum(axis=1)
        if use[:origin].sum() < NEGLIGIBLE_SHARE * load[:origin].sum():
            use = STAND_IN_SHARE * base
        degrees = normals[index].sum() / DAYS_IN_YEAR
        columns[name] = use / degrees if degrees > 0 else 0 * use
    return pd.DataFrame(columns)


def weather_variables(series: Mapping[str, np.ndarray], thresholds: Thresholds) -> dict[str, np.ndarray]:
    """The variables that follow from the peak day's temperatures."""
    hdd = np.maximum(thresholds.heating - series["peak_tavg"], 0)
    cdd = np.maximum(series["peak_tavg"] - thresholds.cooling, 0)
    return {
        "peak_hdd": hdd,
        "peak_cdd": cdd,
        "heat_var": series["heat_slope"] * hdd,
        "cool_var": series["cool_slope"] * cdd,
        "wind_var": series["heat_slope"] * series["peak_wind"] * (hdd > 0),
        "humidity_var": series["cool_slope"] * series["peak_humidity"] * (cdd > 0),
        "deviation": series["mean_temperature"] - series["peak_temperature"],
    }


def assembled(
    parts: list[pd.DataFrame], drivers: pd.DataFrame, normals: pd.DataFrame, thresholds: Thresholds
) -> pd.DataFrame:
    """Loads, requirements, peak-day weather and drivers side by side, in the months of the first part."""
    frame = pd.concat([*parts, drivers.set_index("month")], axis=1, sort=True).reindex(parts[0].index)
    frame = frame.loc[:, ~frame.columns.duplicated()]
    frame["mean_temperature"] = in_months(normals, frame.index)["mean_temperature"]
    return frame.assign(**weather_variables({name: frame[name].to_numpy() for name in frame}, thresholds))
