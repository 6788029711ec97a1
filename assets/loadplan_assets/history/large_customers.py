"""Large customers' past sales and demand, from their bills and any metered hours."""

import numpy as np
import pandas as pd

from loadplan_assets.history.peaks import WHOLE_MONTH
from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.loads import large_customers as large
from loadplan_assets.libraries.loads.large_customers import LAYER, RATIO_MONTHS, WEEK, usual_ratio
from loadplan_schemas.findings import Findings, did_you_mean, refusal

HOURS_FILE = "large_customer_load"
MOST_GAP = 0.15
"""How far a customer's metered hours may sum from its bills."""


def whole_months(load: pd.DataFrame, clock: WholeMonths) -> np.ndarray:
    """A meter's load in every hour of its nearly whole months, where a missing hour takes the month's mean."""
    hours = load.set_index("hour_start_utc")["load_mw"].reindex(clock.starts)
    filled = hours.fillna(hours.groupby(clock.month).transform("mean")).to_numpy()
    return np.where((clock.mean(hours.notna().to_numpy()) >= WHOLE_MONTH)[clock.month], filled, np.nan)


def at_system_peak(own: np.ndarray, system_load: pd.DataFrame, system: pd.DataFrame, clock: WholeMonths) -> np.ndarray:
    """How much lower each month's peak is without this load; with only monthly peaks, its load in their hour."""
    total = whole_months(system_load, clock)
    peaks = system.set_index("month").reindex(clock.months)
    in_hour = clock.dates[clock.day] == peaks["peak_date"].to_numpy()[clock.month]
    in_hour &= clock.hour + 1 == peaks["peak_hour"].round().to_numpy()[clock.month]
    reported = pd.Series(own[in_hour]).groupby(clock.month[in_hour]).max().reindex(range(len(peaks)))
    return pd.Series(clock.max(total) - clock.max(total - own)).fillna(reported).to_numpy()


def metered(
    hours: pd.DataFrame, like: pd.DataFrame, system_load: pd.DataFrame, system: pd.DataFrame, clock: WholeMonths
) -> list[pd.DataFrame]:
    """Sales, own peaks and coincident demand from metered hours, in the rows and columns of `like`."""
    found, names = np.full((3, *like.shape), np.nan), like.columns.get_level_values("customer")
    for name, rows in hours.groupby("customer"):
        if (names == name).sum() != 1:
            hint = "Give each account its own name." if name in names else did_you_mean(name, names)
            problem = f'"{name}" must be one customer in inputs/{LAYER}.csv, which gives its class. {hint}'
            raise refusal("unknown_customer", f"{HOURS_FILE}: {problem}", HOURS_FILE)
        own = whole_months(rows, clock)
        found[:, :, names.get_loc(name)] = (
            clock.sum(own),
            clock.max(own),
            at_system_peak(own, system_load, system, clock),
        )
    return [pd.DataFrame(values, like.index, like.columns) for values in found]


def past_rows(
    table: pd.DataFrame,
    hours: pd.DataFrame,
    system_load: pd.DataFrame,
    system: pd.DataFrame,
    classes: pd.MultiIndex,
    clock: WholeMonths,
    findings: Findings,
) -> pd.DataFrame:
    """The rows of `large_customer_history`. What a month lacks follows the customer's usual ratios."""
    if len(hours) and (table.empty or not clock.hourly):
        fix = f"Name each customer and its class in inputs/{LAYER}.csv." if clock.hourly else "Gas has no hours."
        raise refusal("unknown_customer", f"{HOURS_FILE}: it cannot be used. {fix}", HOURS_FILE)
    given = large.accounts(table, classes, clock.months)
    summed, highest, coincident = metered(hours, given["sales_mwh"], system_load, system, clock)
    _refuse_unlike_bills(summed, given["sales_mwh"])
    mean, peak = given["sales_mwh"].fillna(summed).div(clock.periods, axis=0), given["peak_mw"].fillna(highest)
    large.refuse_other_units(mean, peak)
    mean = _without_gaps(mean.fillna(peak * usual_ratio(mean, peak)), peak, findings)
    coincident = coincident.fillna(peak * given["coincidence"].fillna(usual_ratio(coincident, peak)).fillna(1))
    coincident = coincident.fillna(mean * usual_ratio(coincident, mean))
    return large.account_rows(sales_mwh=mean.mul(clock.periods, axis=0), peak_mw=peak, coincident_mw=coincident)


def usual_week(load: np.ndarray, clock: WholeMonths) -> pd.Series:
    """Load over its month's mean, by month of the year, weekday and hour. A month never metered takes the others."""
    mean = clock.mean(load)
    latest = np.isin(clock.month, np.flatnonzero(mean > 0)[-RATIO_MONTHS:])
    hours = pd.DataFrame({"load": load, "mean": mean[clock.month]}, large.places_in_week(clock))[latest]
    every = pd.MultiIndex.from_product([range(1, 13), range(1, 8), range(1, 25)], names=WEEK)
    own = hours.groupby(WEEK).sum().reindex(every)
    sums = own.fillna(own.groupby(WEEK[1:]).transform("sum"))
    return (sums["load"] / sums["mean"]).fillna(1.0).rename("ratio")


def profiles(hours: pd.DataFrame, clock: WholeMonths) -> pd.DataFrame:
    weeks = {name: usual_week(whole_months(rows, clock), clock) for name, rows in hours.groupby("customer")}
    return pd.concat(weeks, names=["customer"]).reset_index() if weeks else pd.DataFrame()


def past_load(
    rows: pd.DataFrame, weeks: pd.DataFrame, hours: pd.DataFrame, system: np.ndarray, clock: WholeMonths
) -> tuple[np.ndarray, np.ndarray]:
    """Their load in each period, as metered where it was, and their demand at its month's peak."""
    if rows.empty:
        return np.zeros(len(system)), np.zeros(len(system))
    rows = _from_first_month(rows, clock)
    load, at_peak = np.zeros(len(system)), large.demands(rows, clock)[1][clock.month]
    for name, own in hours[hours["customer"].isin(rows["customer"])].groupby("customer"):
        known = whole_months(own, clock)
        load += np.nan_to_num(known)
        rows = rows[(rows["customer"] != name) | rows["month"].isin(clock.months[np.isnan(clock.sum(known))])]
    return load + large.laid(rows, weeks, system, clock), at_peak


def _from_first_month(rows: pd.DataFrame, clock: WholeMonths) -> pd.DataFrame:
    """Load may start before sales do. Those months take the customers' first."""
    first = rows[rows["month"] == rows["month"].min()]
    earlier = clock.months < rows["month"].min()
    sizes = clock.periods[earlier] / clock.periods[earlier.sum()]
    copies = (
        first.assign(month=month, sales_mwh=first["sales_mwh"] * size)
        for month, size in zip(clock.months[earlier], sizes, strict=True)
    )
    return pd.concat([*copies, rows])


def _refuse_unlike_bills(summed: pd.DataFrame, billed: pd.DataFrame) -> None:
    ratios = (summed.where(billed.notna()).sum() / billed.where(summed.notna()).sum()).dropna()
    for (name, *_), ratio in ratios[(ratios - 1).abs() > MOST_GAP].items():
        message = (
            f'{HOURS_FILE}: the hours of "{name}" sum to {ratio:.3g} times its sales in inputs/{LAYER}.csv (limit '
            f"{MOST_GAP:.0%} either way). Check the units in both headers, and that they are the same meters."
        )
        raise refusal("large_customer_unit", message, HOURS_FILE)


def _without_gaps(given: pd.DataFrame, peak: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """A customer has none before its first month or after its last; one that only the forecast has stays blank."""
    for name, *_ in given.columns[given.isna().all() & peak.notna().any()]:
        message = f'{LAYER}: "{name}" has demand but no sales, so it cannot be taken out of its class. Give its sales.'
        raise refusal("large_customer_no_sales", message, LAYER)
    filled, served = given.interpolate(limit_area="inside"), given.notna().any()
    if gaps := int((given.isna() & filled.notna()).sum().sum()):
        message = f"{LAYER}: {gaps} missing months are filled from the months around them. Write 0 for none."
        findings.warn("large_customer_gaps", message, LAYER)
    if late := [key[0] for key in given.columns[served & filled.iloc[0].isna()]]:
        message = (
            f"{LAYER}: the rows of {', '.join(late)} start after sales do, so they count as new customers "
            "from then. If they were served earlier, give those months too."
        )
        findings.info("large_customer_joined", message, LAYER)
    if gone := [key[0] for key in given.columns[served & filled.iloc[-1].isna()]]:
        message = (
            f"{LAYER}: the rows of {', '.join(gone)} end before sales do, so they count as having left. If "
            f"they are still served, give every month to {given.index[-1]:%Y-%m}."
        )
        findings.warn("large_customer_left", message, LAYER)
    return filled.fillna(pd.Series(0.0, given.columns).where(served))
