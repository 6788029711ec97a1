"""Hourly load and hourly weather, each series screened by itself."""

import numpy as np
import pandas as pd

from loadplan_assets.inputs.kinds.clock_changes import HOUR
from loadplan_assets.inputs.kinds.hourly_series import hourly_series
from loadplan_assets.inputs.kinds.load_screen import DROPOUT, RESCALED, SOUND, SPIKE, STUCK, suspect_hours
from loadplan_assets.inputs.kinds.rows import require_rows
from loadplan_assets.inputs.kinds.temperature import check_unit, in_degrees, possible
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import Reading
from loadplan_assets.libraries.calendar.timeline import local_clock
from loadplan_schemas.findings import some
from loadplan_schemas.units import fahrenheit_per_degree
from loadplan_schemas.zones import standard_time

SUSPECTS = {
    SPIKE: ("load_spike", "spikes, as from a telemetry fault: 10% or more above the hours around, and undone at once"),
    DROPOUT: ("load_dropout", "dropouts, as from an outage or a lost meter: zero, or far below the hours around"),
    STUCK: ("load_stuck", "a frozen meter: the same for 12 hours or more"),
    RESCALED: ("load_rescaled", "another unit or sign: a spell 1.5 times or more off its season's level"),
}
TEMPERATURE_SPIKE_F = 25
WARMEST = 12, 18


def read_hourly_load(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    series = [_screened_load(hours, reading) for hours in hourly_series(sheets, reading)]
    return pd.concat(series, ignore_index=True).rename(columns={"value": "load_mw"})


def read_hourly_weather(sheets: list[Sheet], reading: Reading) -> pd.DataFrame:
    series = [_screened_weather(hours, reading) for hours in hourly_series(sheets, reading)]
    hours = pd.concat(series, ignore_index=True).rename(columns={"value": "temperature"})
    return hours.reindex(columns=list(reading.schema.columns))


def _screened_load(hours: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    _report_gaps(hours, reading)
    position = ((hours["hour_start_utc"] - hours["hour_start_utc"].iloc[0].floor("D")) // HOUR).to_numpy()
    load = np.full((position[-1] // 24 + 1) * 24, np.nan)
    load[position] = hours["value"]
    suspect = suspect_hours(load)[position]
    _refuse_two_units(hours, suspect == RESCALED, reading)
    for kind, (code, meaning) in SUSPECTS.items():
        if (suspect == kind).any():
            _report_suspects(hours[suspect == kind], reading, code, meaning, "MW")
    hours = hours[suspect == SOUND] if reading.use("clean") else hours
    require_rows(hours, reading)
    _report_other_clock(hours, reading)
    return hours


def _screened_weather(hours: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    _report_gaps(hours, reading)
    hours = in_degrees(hours, reading, ["value"])
    days = hours["hour_start_utc"].dt.tz_convert(None).dt.floor("D").rename("date")
    daily = hours.groupby(days).agg(tavg=("value", "mean"), source=("source", "first"), row=("row", "first"))
    check_unit(daily.reset_index(), reading)
    hours = possible(hours, reading, ["value"]).dropna(subset="value")
    rise = hours["value"].diff().where(hours["hour_start_utc"].diff() == HOUR)
    limit = TEMPERATURE_SPIKE_F / fahrenheit_per_degree(reading.temperature_unit)
    spike = (rise * rise.shift(-1) < 0) & (np.minimum(rise.abs(), rise.shift(-1).abs()) > limit)
    if spike.any():
        unit = f"°{reading.temperature_unit}"
        meaning = f"spikes, as from a faulty sensor: over {limit:.0f} {unit} from the hours on both sides"
        _report_suspects(hours[spike], reading, "temperature_spike", meaning, unit)
    _report_warmest_hour(hours[~spike], reading)
    return hours[~spike] if reading.use("clean") else hours


def _when(row: pd.Series, reading: Reading) -> str:
    start, company = local_clock(pd.Series([row["hour_start_utc"]]), reading.timezone)[0], row["company"]
    return f"{start:%Y-%m-%d}, hour ending {start.hour + 1}" + f', for "{company}"' * bool(company)


def _report_gaps(hours: pd.DataFrame, reading: Reading) -> None:
    missing = (hours["hour_start_utc"].diff() // HOUR - 1).fillna(0)
    if missing.any():
        message = (
            f"{missing.sum():,.0f} hours have no reading, and are left out of the fit. The longest gap is "
            f"{missing.max():,.0f} hours, before {_when(hours.loc[missing.idxmax()], reading)}. Over a week, or 5% "
            "of all hours, may hide a peak: fill in what you can."
        )
        serious = missing.sum() > 0.05 * len(hours) or missing.max() > 168
        reading.summarise("warning" if serious else "info", "missing_hours", hours[missing > 0], message)


def _report_other_clock(hours: pd.DataFrame, reading: Reading) -> None:
    """Load is low in the small hours, unless the stamps are on another clock."""
    day = hours["value"].groupby(local_clock(hours["hour_start_utc"], reading.timezone).hour).mean()
    if len(hours) >= 28 * 24 and len(day) == 24 and day[:2].mean() - day.mean() > 0.01 * (day.max() - day.min()) > 0:
        message = (
            f"load is above its mean from midnight to 2:00 in {reading.timezone}, and lowest in the hour ending "
            f"{day.idxmin() + 1}. If the stamps are on another clock, name it, as {reading.setting('timezone')} = "
            '"UTC", and check the study\'s timezone.'
        )
        reading.summarise("warning", "other_clock", hours.iloc[:1], message)


def _report_warmest_hour(hours: pd.DataFrame, reading: Reading) -> None:
    """The daily wave of temperature tops out in mid-afternoon everywhere, unless the stamps are on another clock."""
    clock = hours["hour_start_utc"].dt.tz_convert(None) + standard_time(reading.timezone)
    day = hours["value"].groupby(clock.dt.hour).mean()
    if len(hours) < 14 * 24 or len(day) < 24:
        return
    wave = np.mean((day - day.mean()).to_numpy() * np.exp(2j * np.pi * (day.index.to_numpy() + 0.5) / 24))
    warmest = np.angle(wave) * 12 / np.pi % 24
    is_clear = abs(wave) * fahrenheit_per_degree(reading.temperature_unit) > 0.5
    if is_clear and not WARMEST[0] <= warmest <= WARMEST[1]:
        message = (
            f"temperatures are highest at about {warmest:.0f}:00 standard time in {reading.timezone} (limits "
            f"{WARMEST[0]}:00 and {WARMEST[1]}:00). If the stamps are on another clock, name it, as "
            f'{reading.setting("timezone")} = "UTC", and check the study\'s timezone.'
        )
        reading.summarise("warning", "other_clock", hours.iloc[:1], message)


def _report_suspects(found: pd.DataFrame, reading: Reading, code: str, meaning: str, unit: str) -> None:
    worst = found.loc[(found["value"].abs() if code != "load_dropout" else -found["value"]).idxmax()]
    fate = f"are dropped. To keep them, set {reading.setting('clean')} = false" if reading.options.clean else "are kept"
    message = (
        f"{len(found):,} of the hourly readings look like {meaning}. The worst is {worst['value']:,.0f} {unit} on "
        f"{_when(worst, reading)} (row{'s' * (len(found) > 1)} {some(sorted(set(found['row'])))}). They {fate}."
    )
    reading.summarise("warning", code, found, message)


def _refuse_two_units(hours: pd.DataFrame, rescaled: np.ndarray, reading: Reading) -> None:
    """With much of the load in kW and the rest in MW, nothing shows which is meant."""
    size = hours["value"].abs()
    if rescaled.mean() > 1 / 3 and not 1 / 300 < size[rescaled].median() / size[~rescaled].median() < 300:
        first = hours.iloc[[np.flatnonzero(np.diff(rescaled))[0] + 1]]
        problem = (
            f"load changes about a thousandfold on {_when(first.iloc[0], reading)}, as from MW to kW. "
            "Give every row in the unit of the header."
        )
        reading.explain("error", "unit_change", first, problem)
        reading.findings.raise_errors()
