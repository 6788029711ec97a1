"""Inputs held against each other: each may be sound by itself, and still not describe the same system."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.temperatures import converted
from loadplan_assets.inputs.kinds.weather import SPARSE
from loadplan_assets.inputs.reading import quoted
from loadplan_assets.libraries.calendar.timeline import month_of
from loadplan_schemas.findings import Findings, some
from loadplan_schemas.units import TemperatureUnit, fahrenheit_per_degree
from loadplan_schemas.zones import standard_time

DAYS_SHORT, LATE_SHARE = 10, 0.1
LEAST_DAYS = 5
FAR_F = 10
"""Two stations of one territory seldom differ by this much over a month."""

SHIFTS = range(-30, 31, 6)
LATE_HOURS = 12
"""Observers who read their thermometers in the morning move the daily mean by less than this."""


def check_companies(name: str, given: Collection[str], selling: Collection[str], findings: Findings) -> None:
    """Hourly series that are kept apart must be those of the companies that have sales."""
    if not any(given) or set(given) == set(selling):
        return
    listed = ", ".join(quoted(company) for company in sorted(given))
    if any(selling):
        problem = f"sales are for {some([quoted(company) for company in sorted(selling)], 20)}"
        fix = f"Give each company one series, with inputs.{name}.rename and exclude where the names differ. Or, to"
    else:
        problem, fix = "sales have no companies", "If sales have a column of zones, name it company. Or, to"
    combine = "add" if name == "hourly_load" else "average"
    message = (
        f"The {name} input holds more than one zone or company, {listed}, and {problem}. {fix} take one or {combine} "
        f"several as the system's, set inputs.{name}.zone = [{listed}], less those that are not yours."
    )
    findings.error("choice_needed", message)


def sales_coverage(weather: pd.DataFrame, first: pd.Timestamp, last: pd.Timestamp, findings: Findings) -> pd.DataFrame:
    """How much of the days from `first` to `last` each station has. Sales cannot be explained by weather filled in."""
    inside, days = weather["date"].between(first, last), (last - first).days + 1
    start, end, share = weather["date"].min(), weather["date"].max(), weather["date"][inside].nunique() / days
    if end < last:
        whole = (end + pd.Timedelta(days=1)).to_period("M") - 1
        message = (
            f"The weather input ends on {end:%Y-%m-%d}, before sales do ({last:%Y-%m}). Add the later days, or set "
            f'inputs.sales.end = "{whole}".'
        )
        (findings.error if (last - end).days > DAYS_SHORT else findings.warn)("weather_ends_early", message)
    if start > first:
        message = (
            f"The weather input starts on {start:%Y-%m-%d}, after sales do ({first:%Y-%m}). Add the earlier days, or "
            f'set inputs.sales.start = "{(start - pd.Timedelta(days=1)).to_period("M") + 1}".'
        )
        (findings.error if (start - first).days > LATE_SHARE * days else findings.warn)("weather_starts_late", message)
    if share < SPARSE and not any(finding.severity == "error" for finding in findings):
        message = (
            f"The weather input is too sparse: it has a temperature on {share:.0%} of the days that sales cover, and "
            f"{SPARSE:.0%} are needed. Add a fuller station."
        )
        findings.error("weather_sparse", message)
    stations = weather.assign(inside=inside).groupby("station", as_index=False)
    coverage = stations.agg(first_date=("date", "min"), last_date=("date", "max"), sales_share=("inside", "sum"))
    return coverage.assign(sales_share=coverage["sales_share"] / days)


def hourly_against_daily(
    hours: pd.DataFrame, weather: pd.DataFrame, timezone: str, unit: TemperatureUnit, findings: Findings
) -> pd.DataFrame:
    """Each month's mean from one series of hours, beside that of the daily station which is most like it."""
    clock = pd.DatetimeIndex(hours["hour_start_utc"]).tz_convert(None) + standard_time(timezone)
    dates = pd.date_range(clock[0].normalize(), clock[-1], unit="ns")
    hourly = np.full(24 * len(dates), np.nan)
    hourly[(clock - dates[0]) // pd.Timedelta(hours=1)] = hours["temperature"]
    means = pd.Series(_daily_means(hourly, 0), dates)
    stations = [own.set_index("date")["tavg"].reindex(dates) for _, own in weather.groupby("station")]
    stations = [daily for daily in stations if (daily - means).count() >= LEAST_DAYS]
    if not stations:
        return pd.DataFrame()
    daily = min(stations, key=lambda daily: (daily - means).abs().mean())
    days = pd.DataFrame({"hourly_mean": means, "daily_mean": daily}).dropna()
    by_month = days.groupby(month_of(days.index))
    months = by_month.mean().assign(days=by_month.size())
    if _agree_in_level(months[months["days"] >= min(LEAST_DAYS, months["days"].max())], unit, findings):
        _check_timing(hourly, daily.to_numpy(), findings)
    return months.reset_index()


def _daily_means(hourly: np.ndarray, shift: int) -> np.ndarray:
    """With every reading moved `shift` hours later. A day needs a reading every three hours."""
    days = np.roll(hourly, shift).reshape(-1, 24)
    counts = np.isfinite(days).sum(axis=1)
    return np.nansum(days, axis=1) / np.where(counts >= 8, counts, np.nan)


def _agree_in_level(months: pd.DataFrame, unit: TemperatureUnit, findings: Findings) -> bool:
    other, degrees = "C" if unit == "F" else "F", fahrenheit_per_degree(unit)
    gap = (months["hourly_mean"] - months["daily_mean"]).abs() * degrees
    gap_if_other = (converted(months["hourly_mean"].to_numpy(), other, unit) - months["daily_mean"]).abs() * degrees
    far, misread = months[gap > FAR_F], months[(gap > FAR_F) & (gap_if_other < gap / 3)]
    if far.empty:
        return True
    found = far if misread.empty else misread
    problem = (
        f"From {found.index[0]:%Y-%m} to {found.index[-1]:%Y-%m}, {len(found)} months of hourly_weather average "
        f"{found['hourly_mean'].mean():.1f} °{unit}, and the same days of weather "
        f"{found['daily_mean'].mean():.1f} °{unit} (limit {FAR_F / degrees:.0f} apart)."
    )
    if misread.empty:
        findings.warn("weather_disagrees", f"{problem} Check that both are for the same place and the same years.")
    else:
        fix = f'If the whole file is, set inputs.hourly_weather.unit = "{other}"; otherwise convert those rows.'
        findings.error("temperature_unit", f"{problem} The hours agree if they are in °{other}. {fix}")
    return False


def _check_timing(hourly: np.ndarray, daily: np.ndarray, findings: Findings) -> None:
    """Fronts pass at the same time in both, so the day-to-day changes match best when the clocks do."""
    changes = {shift: np.diff(_daily_means(hourly, shift) - daily) for shift in SHIFTS}
    errors = {shift: np.nanmean(np.abs(each)) for shift, each in changes.items() if np.isfinite(each).sum() >= 27}
    best = min(errors, key=errors.__getitem__) if 0 in errors else 0
    if abs(best) >= LATE_HOURS and errors[best] < errors[0] / 2:
        message = (
            f"hourly_weather matches the daily weather best when it is moved about {abs(best)} hours "
            f"{'later' if best > 0 else 'earlier'} (limit {LATE_HOURS}). Check the dates in both files, and "
            "inputs.hourly_weather.timezone."
        )
        findings.warn("other_clock", message)
