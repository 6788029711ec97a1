"""The local calendar, which the typical year needs in order to put its extremes on working days."""

import numpy as np
import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.libraries.calendar.days_off import Calendar, runs_of_dates
from loadplan_assets.libraries.calendar.public_holidays import NERC, NONE, region_of, usual_weekend
from loadplan_assets.libraries.calendar.timeline import origin
from loadplan_assets.libraries.station_weather.by_class import system_daily
from loadplan_assets.libraries.station_weather.days import month_end
from loadplan_assets.weather.quiet_days import LEAST_REST_DROP, DailyFit
from loadplan_schemas.findings import Findings, some
from loadplan_schemas.settings.calendar import WEEKDAYS, CalendarSettings, span_of
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.settings.peak import PeakSettings
from loadplan_schemas.tables.calendar import LOCAL_CALENDAR
from loadplan_schemas.units import Fuel
from loadplan_schemas.zones import local_clock

FRIDAY, SUNDAY = 4, 6
SET, ZONE, LOAD = "study.toml", "time zone", "hourly_load"
WHOLE_DAY_HOURS = 23
LAYER = "To take energy out, add a layer under [layers.adjustments]."


@step(LOCAL_CALENDAR, serves="daily_weather")
def local_calendar(
    input_hourly_load: Frame,
    input_class_load: Frame,
    daily_weather: Frame,
    station_weights: Frame,
    history_span: Frame,
    calendar: CalendarSettings,
    hourly: HourlySettings,
    peak: PeakSettings,
    fuel: Fuel,
    timezone: str,
    findings: Findings,
) -> Frame:
    region = _region(hourly, timezone)
    load = _daily_load(input_hourly_load, timezone)[: month_end(origin(history_span))]
    fit = (
        DailyFit.of(load, system_daily(daily_weather, station_weights)["tavg"], Calendar(region)) if len(load) else None
    )
    weekend, source = _weekend(calendar, usual_weekend(region_of(timezone) if region == NONE else region), fit)
    days_off = Calendar(region, weekend, tuple(dict.fromkeys(calendar.closures)))
    if fit:
        days_off = fit.measured(days_off)
    if fuel == "gas" or (load.empty and input_class_load.empty):
        _report_unused(calendar, peak, fuel, findings)
    else:
        _report_closures(days_off, origin(history_span), fit is not None, findings)
    _report(days_off, source, findings)
    rows = [
        ("holidays", region, SET if hourly.holidays else ZONE, days_off.holiday_drop if fit else np.nan, True),
        *(("weekend", WEEKDAYS[day], source, days_off.weekend_drops.get(day, np.nan), True) for day in weekend),
        *(
            ("closure", closure, SET, days_off.closure_drops.get(closure, np.nan), True)
            for closure in days_off.closures
        ),
        *(("low_day", f"{date // 100:02}-{date % 100:02}", LOAD, *rest) for date, *rest in days_off.low_days),
    ]
    return Frame(rows, columns=list(LOCAL_CALENDAR.columns))


def _region(hourly: HourlySettings, timezone: str) -> str:
    if hourly.holidays:
        return NONE if hourly.holidays.lower() == NONE else hourly.holidays.upper()
    region = region_of(timezone)
    return NERC if hourly.method == "lagged" and region in ("US", NONE) else region


def _daily_load(hourly_load: Frame, timezone: str) -> pd.Series:
    days = hourly_load["load_mw"].groupby(local_clock(hourly_load["hour_start_utc"], timezone).normalize())
    return days.mean()[days.count() >= WHOLE_DAY_HOURS]


def _weekend(calendar: CalendarSettings, usual: set[int], fit: DailyFit | None) -> tuple[tuple[int, ...], str]:
    """The days of rest, the main one last, and where they come from. The country's stand unless load shows others."""
    seen = fit.rest_days() if fit else set()
    if calendar.weekend is not None:
        days, source = {WEEKDAYS.index(name) for name in calendar.weekend}, SET
    elif fit and seen and (seen - usual or fit.weekdays[list(usual)].min() < LEAST_REST_DROP):
        days, source = seen, LOAD
    else:
        days, source = usual, ZONE
    if SUNDAY in days or not (fit and seen):
        return tuple(sorted(days, key=lambda day: (day == SUNDAY, day == FRIDAY))), source
    return tuple(sorted(days, key=lambda day: fit.weekdays[day])), source


def _report(calendar: Calendar, weekend_source: str, findings: Findings) -> None:
    if weekend_source == LOAD or (weekend_source == ZONE and calendar.weekend != Calendar().weekend):
        cause = "hourly_load shows" if weekend_source == LOAD else "is usual in the country"
        names = " and ".join(WEEKDAYS[day] for day in sorted(calendar.weekend))
        findings.info("weekend", f"The weekend is {names}, as {cause}. calendar.weekend changes that.")
    if spans := runs_of_dates(calendar.low_days):
        listed = ", ".join(f"{name} (up to {max(day.drop for day in days):.0%})" for name, days in spans.items())
        findings.info(
            "low_days",
            f"Besides holidays, hourly_load is low each year on {listed}, and the forecast's hours follow. List any "
            "other days off in calendar.closures.",
        )


def _report_unused(calendar: CalendarSettings, peak: PeakSettings, fuel: Fuel, findings: Findings) -> None:
    """Without hours to shape, only a peak regression's `peak_weekend` reads the calendar."""
    cause = "a gas study has none" if fuel == "gas" else "there is no inputs/hourly_load.csv or inputs/class_load.csv"
    in_peak = "peak_weekend" in " ".join(peak.terms) if peak.terms else peak.method == "class_load"
    unused = {"weekend": None if in_peak else calendar.weekend, "closures": calendar.closures}
    for name, days in unused.items():
        if days:
            message = (
                f"{SET}, calendar.{name} ({some(days)}) changes neither energy nor peak: it shapes a model of hourly "
                f"load, and {cause}. Remove it. {LAYER}"
            )
            findings.warn("setting_unused", message, SET)


def _closed_months(calendar: Calendar, text: str, last_month: pd.Timestamp) -> list[str]:
    """The forecast's months in which a dated closure leaves no working day."""
    first, last, yearly = span_of(text)
    if yearly:
        return []
    days = pd.date_range(first.replace(day=1), month_end(pd.Timestamp(last.replace(day=1))))
    off = pd.Series(calendar.at_weekend(days) | calendar.is_holiday(days)).groupby(days.strftime("%Y-%m")).all()
    return [month for month in off.index[off] if month > f"{last_month:%Y-%m}"]


def _report_closures(calendar: Calendar, last_month: pd.Timestamp, measured: bool, findings: Findings) -> None:
    usual = max([calendar.holiday_drop, *calendar.weekend_drops.values()])
    for text in calendar.closures:
        name, new = f'calendar.closures, "{text}"', text not in calendar.closure_drops
        if months := _closed_months(calendar, text, last_month):
            message = (
                f"{name}, does not lower the load of {some(months)}: a closure only moves load to its month's "
                f"working days, and none is left. {LAYER}"
            )
            findings.warn("closure_no_effect", message, SET)
        elif measured and max(calendar.closure_drop(text), usual * new) < LEAST_REST_DROP:
            seen = "on weekends, holidays and other closures" if new else "on those days"
            remedy = LAYER if new else "If the closure is new, list it with its years."
            message = f"Past load {seen} was not even {LEAST_REST_DROP:.1%} below a working day's. {remedy}"
            findings.warn("closure_no_effect", f"{name}, has next to no effect on the forecast. {message}", SET)
        elif measured and new:
            findings.info(
                "closure_new",
                f"{name}, has no past working day to measure, so it is forecast like past holidays and closures, or "
                "like the main day of rest if that is lower. The month's energy comes from sales, so its other days "
                f"rise. {LAYER}",
            )
