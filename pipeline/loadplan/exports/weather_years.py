"""One forecast year's hours in each weather year: the scenario is run again, with that year's weather replayed."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from loadplan.engine.builder import Builder
from loadplan.engine.cache import DiskCache, MemoryCache, Record
from loadplan.study import BASE, load_study
from loadplan_assets.forecast.peaks.net import lifted
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_schemas.findings import refusal
from loadplan_schemas.settings.study import Settings
from loadplan_schemas.zones import local_clock

NAME = "weather_year_hours"
MOST_SHIFT_DAYS = 30
MOST_GAP, FEWEST_CASES = 0.018, 10
"""The median annual peak of this many cases or more is held within this share of the 1-in-2 peak."""


class _Scratch(MemoryCache):
    """Reuses what the study has built, and adds nothing to its cache."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.built = DiskCache(folder)

    def record(self, fingerprint: str) -> Record | None:
        return super().record(fingerprint) or self.built.record(fingerprint)

    def _read(self, version: str) -> bytes:
        return self._tables.get(version) or self.built.table_path(version).read_bytes()


def weather_year_hours(
    folder: Path,
    year: int,
    scenario: str = BASE,
    shift_days: int = 0,
    simulated: int = 0,
    report: Callable[[str], None] = lambda message: None,
) -> Iterator[pd.DataFrame]:
    """A frame for each normal year, and each shift of up to `shift_days` either way; or for each `simulated` year."""
    study = load_study(folder)
    study.select([scenario])
    builder, timezone = Builder(study, _Scratch(study.folder)), study.base.timezone
    _require_hours(builder.table("hourly_forecast", scenario), year, timezone)
    cases = _cases(builder.table("peak_replay", scenario)["weather_year"].unique().tolist(), shift_days, simulated)
    shared = [outcome for (_, own), outcome in builder.outcomes.items() if own != scenario]

    def table(name: str, **changes: Any) -> pd.DataFrame:
        settings = _in_weather(study.scenarios[scenario], **changes)
        run = Builder(replace(study, scenarios=study.scenarios | {scenario: settings}), builder.cache)
        run.adopt(shared)
        rows = run.table(name, scenario)
        builder.cache.prune({name for outcome in run.outcomes.values() for name in outcome.cache_names})
        return rows

    one_in_two = table("seasonal_peaks").query("season == 'year' and year == @year")["peak_1_in_2_mw"]
    loads = []
    for _, weather in cases:
        hours = table("layered_hours", year=year, **weather)
        hours = hours[local_clock(hours["hour_start_utc"], timezone).year == year].reset_index(drop=True)
        loads.append(hours["load_mw"].to_numpy(copy=True))
    months = months_of(hours, timezone)
    lift = _lift(np.max(loads, axis=1), one_in_two, report)
    for (labels, _), load in zip(cases, loads, strict=True):
        raised = load + lifted(load, months, lift * months.peaks(load))
        yield pd.DataFrame(labels | {"hour_start_utc": hours["hour_start_utc"], "load_mw": raised})


def _lift(peaks: np.ndarray, one_in_two: pd.Series, report: Callable[[str], None]) -> float:
    """The share by which every month's peak must move to bring the median year within reach of the 1-in-2."""
    if one_in_two.empty or len(peaks) < FEWEST_CASES:
        return 0.0
    median, wanted = float(np.median(peaks)), one_in_two.iloc[0]
    lift = float(np.clip(median, wanted * (1 - MOST_GAP), wanted * (1 + MOST_GAP)) / median - 1)
    gap = f"{abs(median / wanted - 1):.1%} {'above' if median > wanted else 'below'}"
    report(f"The median annual peak is {median:,.1f} MW, {gap} the 1-in-2 peak (limit {MOST_GAP:.1%}).")
    if lift:
        report(
            "These years are a small sample of extremes and of the weekdays that they fall on. Each month's highest "
            f"hours are moved by up to {lift:+.1%} to meet the limit, and its energy is unchanged."
        )
    return lift


def _require_hours(hours: pd.DataFrame, year: int, timezone: str) -> None:
    if hours.empty:
        raise refusal(
            "no_hours", f"{NAME} needs an hourly forecast, and this study has none. Add inputs/hourly_load.csv."
        )
    first, last = local_clock(hours["hour_start_utc"].iloc[[0, -1]], timezone).year
    if not first <= year <= last:
        raise refusal("year_not_forecast", f"--year {year} is not forecast. Give a year from {first} to {last}.")


def _cases(years: list[int], shift_days: int, simulated: int) -> list[tuple[dict[str, int], dict[str, int]]]:
    """The labels of each case's rows, and its weather settings."""
    if not 0 <= shift_days <= MOST_SHIFT_DAYS or simulated < 0:
        message = f"Give --shift-days from 0 to {MOST_SHIFT_DAYS}, or --simulated with a number of years, such as 100."
        raise refusal("invalid_option", message)
    if simulated and shift_days:
        raise refusal("invalid_option", "--shift-days moves past years, and --simulated replaces them. Keep one.")
    if simulated:
        return [({"weather_year": seed}, {"simulation_seed": seed}) for seed in range(1, simulated + 1)]
    return [
        (
            {"weather_year": year} | ({"shift_days": shift} if shift_days else {}),
            {"replay_year": year, "shift_days": shift},
        )
        for year in years
        for shift in range(-shift_days, shift_days + 1)
    ]


def _in_weather(settings: Settings, year: int | None = None, **weather: int) -> Settings:
    """In normal weather, unless other is given. The years after `year` are not run."""
    changes = {"replay_year": None, "simulation_seed": None, "shift_days": 0} | weather
    end_year = year or settings.forecast.end_year
    forecast = settings.forecast.model_copy(update={"end_year": end_year, "weather": "normal"})
    return settings.model_copy(update={"weather": settings.weather.model_copy(update=changes), "forecast": forecast})
