"""Customers that are taken out of a class's history and forecast by hand. They are billed by calendar month."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.tables import CLASS_KEY, refuse_unknown
from loadplan_assets.libraries.loads.blocks import with_the_system
from loadplan_schemas.findings import refusal

LAYER = "large_customers"
ACCOUNT = ["customer", *CLASS_KEY]
RATIO_MONTHS = 36
WEEK = ["month_of_year", "weekday", "hour_ending"]
LOAD_FACTORS = (0.02, 1.15)
"""A bill may cover a few more days than its month, so a load factor can pass 1 by a little."""


def accounts(table: pd.DataFrame, classes: pd.MultiIndex, months: pd.DatetimeIndex) -> dict[str, pd.DataFrame]:
    """Each quantity of a table, with a row a month and a column a customer."""
    refuse_unknown(table, classes, LAYER)
    names = table.select_dtypes("float").columns
    return {name: table.pivot(index="month", columns=ACCOUNT, values=name).reindex(months) for name in names}


def account_rows(**quantities: pd.DataFrame) -> pd.DataFrame:
    """The reverse, in the months that have sales."""
    rows = pd.DataFrame({name: wide.rename_axis("month").T.stack() for name, wide in quantities.items()})
    return rows.dropna(subset="sales_mwh").reset_index()


def usual_ratio(part: pd.DataFrame, whole: pd.DataFrame) -> pd.DataFrame:
    """Each customer's ratio in the same month of the year, over the latest years that have both; else in any month."""
    both = part.notna() & (whole > 0)
    latest = both & (both[::-1].cumsum()[::-1] <= RATIO_MONTHS)
    part, whole = part.where(latest), whole.where(latest)
    same_month = [values.groupby(values.index.month).transform("sum") for values in (part, whole)]
    return (same_month[0] / same_month[1]).fillna(part.sum() / whole.sum())


def refuse_other_units(mean: pd.DataFrame, peak: pd.DataFrame) -> None:
    """A customer's mean demand must be a believable share of its peak."""
    factors = (mean / peak).where(mean > 0).median().dropna()
    for (name, *_), factor in factors[~factors.between(*LOAD_FACTORS)].items():
        message = (
            f'{LAYER}: the sales and demand of "{name}" give a load factor of {factor:.1%}, outside '
            f"{LOAD_FACTORS[0]:.0%} to 100%. One is probably in another unit: name it in the header, as in peak_kw."
        )
        raise refusal("large_customer_unit", message, LAYER)


def by_class(rows: pd.DataFrame) -> pd.DataFrame:
    """Their sales and number in each class and month."""
    counted = rows.assign(customers=(rows["sales_mwh"] > 0).astype(float))
    return counted.groupby([*CLASS_KEY, "month"], as_index=False)[["sales_mwh", "customers"]].sum().assign(layer=LAYER)


def demands(rows: pd.DataFrame, clock: WholeMonths) -> tuple[np.ndarray, np.ndarray]:
    """Their mean load in each month, and their load at the system's peak. One with no demand known is flat."""
    month = clock.months.searchsorted(rows["month"])
    mean = rows["sales_mwh"] / clock.periods[month]
    mean, peak = (np.bincount(month, own, len(clock.months)) for own in (mean, rows["coincident_mw"].fillna(mean)))
    return mean, peak


def places_in_week(clock: WholeMonths) -> pd.MultiIndex:
    days = clock.dates[clock.day]
    return pd.MultiIndex.from_arrays([days.month, days.day_of_week + 1, clock.hour + 1], names=WEEK)


def laid(rows: pd.DataFrame, profiles: pd.DataFrame, system: np.ndarray, clock: WholeMonths) -> np.ndarray:
    """Their load in each period: any usual weeks, leaning with the system as far as gives their demand at its peak."""
    (mean, at_peak), swing = demands(rows, clock), np.zeros(len(system))
    for name, week in profiles[profiles["customer"].isin(rows["customer"])].groupby("customer"):
        own = demands(rows[rows["customer"] == name], clock)[0]
        ratios = week.set_index(WEEK)["ratio"].reindex(places_in_week(clock)).to_numpy()
        swing += clock.spread(own * clock.periods, ratios) - own[clock.month]
    at_peak -= clock.max(system + swing) - clock.max(system)
    load = swing + with_the_system(mean, at_peak, system + swing, clock)
    most = rows["peak_mw"].fillna(np.inf).groupby(rows["month"]).sum().reindex(clock.months, fill_value=0.0)
    return clock.spread(mean * clock.periods, load.clip(0, most.to_numpy()[clock.month]))
