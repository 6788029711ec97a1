"""Monthly peaks in history, from hourly load, daily sendout or a file of monthly peaks."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import hours_in, local_clock, month_of
from loadplan_assets.libraries.peak_days.top import date_and_hour, listed, top_rows
from loadplan_schemas.findings import Findings, refusal
from loadplan_schemas.units import Fuel
from loadplan_schemas.zones import in_utc

# A month with fewer of its readings than this may well have lost its peak.
WHOLE_MONTH = 0.9
COLUMNS = ["peak_mw", "date", "hour_ending", "metered_mw", "metered_date", "metered_hour_ending", "censored", "source"]


def hourly_peaks(gross_load: pd.DataFrame, timezone: str) -> pd.DataFrame:
    """The gross and the metered peak of each month, which solar can put in different hours."""
    load = gross_load.sort_values("hour_start_utc")
    clock = local_clock(load["hour_start_utc"], timezone)
    months = month_of(clock)
    gross, metered = (top_rows(load[name].to_numpy(), months) for name in ("load_mw", "metered_mw"))
    return pd.DataFrame(
        {
            "peak_mw": load["load_mw"].to_numpy()[gross],
            **date_and_hour(clock[gross]),
            "metered_mw": load["metered_mw"].to_numpy()[metered],
            **{f"metered_{name}": values for name, values in date_and_hour(clock[metered]).items()},
            "censored": False,
            "source": "hourly_load",
            "complete": (months.value_counts().sort_index() / hours_in(gross.index, timezone)).to_numpy(),
        },
        index=gross.index,
    )


def sendout_peaks(sendout: pd.DataFrame) -> pd.DataFrame:
    """The highest day of each month. A day of curtailment censors its month: unserved, it may have been the peak."""
    days = sendout.sort_values("date")
    months = month_of(days["date"])
    top = top_rows(days["sendout_mwh"].to_numpy(), months)
    by_month = days["censored"].groupby(months.to_numpy())
    return pd.DataFrame(
        {
            "metered_mw": days["sendout_mwh"].to_numpy()[top],
            "metered_date": days["date"].to_numpy()[top],
            "metered_hour_ending": np.nan,
            "censored": by_month.any().to_numpy(),
            "source": "sendout",
            "complete": by_month.size().to_numpy() / top.index.days_in_month,
        },
        index=top.index,
    )


def reported_peaks(system: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The peaks of the `system` file."""
    peaks = system.dropna(subset="peak_mw").set_index("month")
    misplaced = peaks["peak_date"].notna() & (month_of(peaks["peak_date"]) != peaks.index)
    for month, date in peaks.loc[misplaced, "peak_date"].items():
        findings.error(
            "peak_date_outside_month",
            f"system: the peak of {month:%Y-%m} is dated {date:%Y-%m-%d}. Give a date in that month, or none.",
        )
    if (zero := peaks["peak_mw"] == 0).any():
        findings.warn("zero_peak", f"system: peaks of 0 are read as missing ({listed(peaks.index[zero])}).")
    names = {"peak_mw": "metered_mw", "peak_date": "metered_date", "peak_hour": "metered_hour_ending"}
    return peaks.loc[~zero, [*names, "censored"]].rename(columns=names).assign(source="system", complete=1.0)


def with_add_back(peaks: pd.DataFrame, add_back: pd.Series) -> pd.DataFrame:
    """Metered peaks made gross. With no hours to search, the gross peak is taken to fall when the metered one did."""
    return peaks.assign(
        peak_mw=peaks["metered_mw"] + add_back.reindex(peaks.index, fill_value=0.0),
        date=peaks["metered_date"],
        hour_ending=peaks["metered_hour_ending"],
    )


def monthly_peaks(
    gross_load: pd.DataFrame,
    sendout: pd.DataFrame,
    system: pd.DataFrame,
    add_back: pd.DataFrame,
    last_month: pd.Timestamp,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    """Peaks by month: from hourly load or sendout where it has the month, and otherwise as reported."""
    if len(sendout) and fuel != "gas":
        raise refusal("sendout_not_gas", 'sendout is daily gas. Set fuel = "gas" in study.toml, or remove the file.')
    metered = [sendout_peaks(sendout)] if len(sendout) else []
    metered.append(reported_peaks(system, findings))
    sources = [hourly_peaks(gross_load, timezone)] if len(gross_load) and fuel != "gas" else []
    sources += [with_add_back(peaks, add_back.set_index("month")["peak_mw"]) for peaks in metered]
    peaks = whole_months(sources, last_month, findings)
    return peaks.assign(censored=peaks["censored"] | peaks.index.isin(system.loc[system["censored"], "month"]))


def whole_months(sources: list[pd.DataFrame], last_month: pd.Timestamp, findings: Findings) -> pd.DataFrame:
    """Each month's peak from the first source that has the whole month."""
    peaks = pd.concat(sources).rename_axis("month")
    peaks = peaks[peaks.index <= last_month]
    whole = peaks[peaks["complete"] >= WHOLE_MONTH]
    if len(partial := peaks.index.difference(whole.index)):
        findings.info(
            "peak_part_months",
            f"Months with under {WHOLE_MONTH:.0%} of their load readings are left out of peak history: "
            f"{listed(partial)}.",
        )
    return whole.loc[~whole.index.duplicated(), COLUMNS].sort_index()


def temperature_at(peaks: pd.DataFrame, hourly_temperature: pd.DataFrame, timezone: str) -> np.ndarray:
    """The temperature in each peak's hour; missing where the hour is unknown."""
    clock = pd.DatetimeIndex(peaks["date"] + pd.to_timedelta(peaks["hour_ending"].round() - 1, unit="h"))
    known = hourly_temperature.set_index("hour_start_utc")["temperature"]
    return known.reindex(in_utc(clock, timezone)).to_numpy()
