"""One forecast year's hours in each weather year: the scenario is run again, with that year's weather replayed."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import pandas as pd

from loadplan.engine.builder import Builder
from loadplan.engine.cache import DiskCache, MemoryCache, Record
from loadplan.study import BASE, load_study
from loadplan_schemas.findings import refusal
from loadplan_schemas.settings.study import Settings
from loadplan_schemas.zones import local_clock

NAME = "weather_year_hours"
MOST_SHIFT_DAYS = 30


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
    folder: Path, year: int, scenario: str = BASE, shift_days: int = 0, simulated: int = 0
) -> Iterator[pd.DataFrame]:
    """A frame for each normal year, and each shift of up to `shift_days` either way; or for each `simulated` year."""
    study = load_study(folder)
    study.select([scenario])
    builder = Builder(study, _Scratch(study.folder))
    _require_hours(builder.table("hourly_forecast", scenario), year, study.base.timezone)
    weather_years = builder.table("peak_replay", scenario)["weather_year"].unique().tolist()
    shared = [outcome for (_, own), outcome in builder.outcomes.items() if own != scenario]
    for labels, weather in _cases(weather_years, shift_days, simulated):
        settings = _in_weather(study.scenarios[scenario], year, weather)
        run = Builder(replace(study, scenarios=study.scenarios | {scenario: settings}), builder.cache)
        run.adopt(shared)
        hours = run.table("layered_hours", scenario)
        hours = hours[local_clock(hours["hour_start_utc"], settings.timezone).year == year]
        yield hours.assign(**labels)[[*labels, "hour_start_utc", "load_mw"]].reset_index(drop=True)
        builder.cache.prune({name for outcome in run.outcomes.values() for name in outcome.cache_names})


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


def _in_weather(settings: Settings, year: int, weather: dict[str, int]) -> Settings:
    """The years after `year` are not run."""
    changes = {"replay_year": None, "simulation_seed": None, "shift_days": 0} | weather
    forecast = settings.forecast.model_copy(update={"end_year": year, "weather": "normal"})
    return settings.model_copy(update={"weather": settings.weather.model_copy(update=changes), "forecast": forecast})
