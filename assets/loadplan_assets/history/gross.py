"""History made gross: solar added back, and large customers and projects taken out, so that no model fits them."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar import timeline
from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.tables import CLASS_KEY, CLASS_MONTH, as_billed, class_rows
from loadplan_assets.libraries.loads.large_customers import LAYER as LARGE_CUSTOMERS
from loadplan_assets.libraries.loads.solar_owners import monthly_shares
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, refusal

USUAL_PEAK_HOUR_ENDING = 18


def solar_sales(solar: pd.DataFrame, shares: pd.DataFrame, lags: pd.DataFrame) -> pd.DataFrame:
    """What solar took off each class's calendar and billed sales."""
    calendar = -solar[["generation_mwh"]].to_numpy() * monthly_shares(solar, shares)
    owners = shares[calendar.any(axis=0)].merge(lags, on=CLASS_KEY).set_index(CLASS_KEY)
    calendar = calendar[:, calendar.any(axis=0)]
    billed = as_billed(calendar, calendar[0], owners["prior_share"].to_numpy())
    rows = class_rows(owners.index, pd.DatetimeIndex(solar["month"]), sales_mwh=calendar, billed_mwh=billed)
    return rows.assign(layer="solar", customers=0.0)


def gross_up_sales(sales: pd.DataFrame, layers: pd.DataFrame) -> pd.DataFrame:
    gross = sales[[*CLASS_MONTH, "sales_mwh", "customers"]].assign(reported_mwh=sales["sales_mwh"])
    if layers.empty:
        return gross
    rows = pd.MultiIndex.from_frame(sales[CLASS_MONTH])
    parts = layers.groupby(CLASS_MONTH)[["billed_mwh", "customers"]].sum().reindex(rows, fill_value=0)
    removed = parts["billed_mwh"].to_numpy()
    over = (removed > 0) & (removed > sales["sales_mwh"] * 1.001)
    if over.any():
        first = sales[over].iloc[0]
        message = (
            f"large_customers: in {first['month']:%Y-%m} they bought {removed[over][0]:,.0f}, more than all of "
            f'"{class_label(first["company"], first["class"])}" ({first["sales_mwh"]:,.0f}). Check the class and unit.'
        )
        raise refusal("large_customer_exceeds_class", message, LARGE_CUSTOMERS)
    return gross.assign(
        sales_mwh=(sales["sales_mwh"] - removed).mask((removed > 0) & (removed > sales["sales_mwh"]), 0),
        customers=(sales["customers"] - parts["customers"].to_numpy()).clip(lower=0),
    )


def metered_months(load: pd.DataFrame, system: pd.DataFrame, span: pd.DataFrame, timezone: str) -> pd.DatetimeIndex:
    """From the first month of sales, load or peaks to the origin."""
    first_hour = timeline.month_of(timeline.local_clock(load["hour_start_utc"].nsmallest(1), timezone))
    return timeline.months_between(min([*span["first_month"], *first_hour, *system["month"]]), timeline.origin(span))


def solar_output(solar: pd.DataFrame, shape: np.ndarray, clock: WholeMonths) -> np.ndarray:
    """What solar gave in each hour."""
    return _capacity(solar, clock.months)[clock.month] * clock.read(shape)


def _capacity(solar: pd.DataFrame, months: pd.DatetimeIndex) -> np.ndarray:
    """Before sales start, capacity shrinks at the rate at which it grew in their first year."""
    known = solar.set_index("month")["capacity_mw"]
    first, later = known.iloc[0], known.iloc[:13].iloc[-1]
    years_before = np.maximum((known.index[0] - months).days.to_numpy() / 365.25, 0)
    earlier = first * (min(first / later, 1) if later > 0 else 1) ** years_before
    return np.where(months < known.index[0], earlier, known.reindex(months))


def on_clock(load: pd.DataFrame, clock: WholeMonths) -> np.ndarray:
    """Metered load in every period. A missing hour takes its month's mean, and a month with none is 0."""
    if load.empty or not clock.hourly:
        return np.zeros(len(clock.month))
    hours = load.set_index("hour_start_utc")["load_mw"].reindex(clock.starts)
    return hours.fillna(hours.groupby(clock.month).transform("mean")).fillna(0).to_numpy()


def gross_up_load(load: pd.DataFrame, added: np.ndarray, clock: WholeMonths) -> pd.DataFrame:
    if load.empty or not clock.hourly:
        return pd.DataFrame()
    load = load[load["hour_start_utc"] <= clock.starts[-1]]
    hours = clock.starts.searchsorted(load["hour_start_utc"])
    return load[["hour_start_utc"]].assign(metered_mw=load["load_mw"], load_mw=load["load_mw"] + added[hours])


def at_metered_peaks(added: np.ndarray, system: pd.DataFrame, clock: WholeMonths, findings: Findings) -> pd.DataFrame:
    """The add-back in each month's peak hour, averaged over the month's days."""
    peaks = system.set_index("month").reindex(clock.months)
    if not clock.hourly:
        return pd.DataFrame({"month": clock.months, "peak_mw": clock.mean(added)})
    unknown = peaks["peak_mw"].notna() & peaks["peak_hour"].isna()
    if unknown.any() and (added > clock.daily_mean(added) + 1e-9).any():
        findings.info(
            "peak_hour_assumed",
            f"system: {unknown.sum()} peaks have no peak_hour. Solar is added back to them as in the hour ending "
            f"{USUAL_PEAK_HOUR_ENDING}.",
            "system",
        )
    in_hour = clock.hour + 1 == peaks["peak_hour"].fillna(USUAL_PEAK_HOUR_ENDING).round().to_numpy()[clock.month]
    return pd.DataFrame({"month": clock.months, "peak_mw": clock.sum(added * in_hour) / clock.sum(in_hour)})
