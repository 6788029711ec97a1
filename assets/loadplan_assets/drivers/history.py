"""Monthly drivers up to the forecast's origin."""

import numpy as np
import pandas as pd

from loadplan_assets.drivers.extension import extension, fading_trend, trend_growth
from loadplan_assets.drivers.territory import Drivers, check_names, file_drivers, geometric_driver, geometric_order
from loadplan_assets.libraries.calendar.timeline import months_between
from loadplan_assets.libraries.paths.monthly import Floats, Periods, month_serials, serial_text, smooth_months
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.drivers import DriverSettings

LEAD_YEARS = 10


def options_for(name: str, drivers: Drivers) -> DriverSettings:
    """A driver's settings. One made from another's areas grows as its source does, unless told otherwise."""
    own = drivers.get(name, DriverSettings())
    source = drivers.get(own.source or name, own)
    inherited = {key: getattr(source, key) for key in ("growth", "extend") if getattr(own, key) is None}
    return own.model_copy(update=inherited)


def monthly_history(
    economics: pd.DataFrame, sales_months: pd.DatetimeIndex, drivers: Drivers, findings: Findings
) -> pd.DataFrame:
    """A column a driver, from up to ten years before sales. Periods that start after the origin play no part."""
    check_names(economics, drivers)
    past = file_drivers(economics[economics["month"] <= sales_months[-1]], drivers)
    if late := sorted(set(economics["driver"]) - set(past)):
        message = f"economics has no history for {', '.join(late)}, so no model can use them. Add their past values."
        findings.warn("driver_without_history", message, "economics")
    months = months_between(sales_months[0] - pd.DateOffset(years=LEAD_YEARS), sales_months[-1])
    first_sale, origin = month_serials(sales_months)[[0, -1]]
    months = months[month_serials(months) >= min([first_sale, *(periods.start[0] for periods in past.values())])]
    first = origin - len(months) + 1
    series = {name: _covering(name, periods, first, origin, drivers) for name, periods in past.items()}
    for name in geometric_order(drivers):
        series[name] = geometric_driver(name, drivers[name].geometric or {}, series)
    _report_cover(past, first_sale, origin, findings)
    return pd.DataFrame(series, index=months).reset_index()


def _covering(name: str, periods: Periods, first: int, origin: int, drivers: Drivers) -> Floats:
    """The driver in every month from `first` to the origin."""
    growth = trend_growth(periods)
    known = smooth_months(periods, growth)
    before = known[0] / fading_trend(growth, max(periods.start[0] - first, 0))[::-1]
    months_short = max(origin - periods.last_month, 0)
    after, _ = extension(name, periods, known[-1], months_short, options_for(name, drivers).extend)
    return np.r_[before, known, after][max(first - periods.start[0], 0) :][: origin - first + 1]


def _report_cover(past: dict[str, Periods], first_sale: int, origin: int, findings: Findings) -> None:
    late = [f"{name} before {serial_text(p.start[0])}" for name, p in past.items() if p.start[0] > first_sale]
    early = [f"{name} after {serial_text(p.last_month)}" for name, p in past.items() if p.last_month < origin]
    if late or early:
        message = (
            f"economics does not cover the sales history, so the models are fitted on extended values of "
            f"{', '.join(late + early)}. Add the actual values if you have them."
        )
        findings.warn("driver_history_extended", message, "economics")
    if gaps := [name for name, p in past.items() if (np.diff(p.start) > p.length[:-1]).any()]:
        findings.info("driver_gaps_filled", f"Gaps in the history of {', '.join(gaps)} are interpolated.", "economics")
