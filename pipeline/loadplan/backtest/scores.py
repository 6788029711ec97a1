"""Rolling origins, and their errors by horizon and series."""

from collections.abc import Callable

import pandas as pd

from loadplan.backtest import pairs
from loadplan.backtest.origins import WEATHERS, builder_at, choose_origins
from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.study import Study
from loadplan_assets.libraries.calendar import timeline
from loadplan_schemas.findings import Findings, StudyError

PAIR_COLUMNS = ["weather", "origin", "years_ahead", "series", "period", "year", "month", "actual", "forecast", "naive"]
BY_SERIES = ["weather", "period", "series"]


def backtest(
    study: Study, origins: list[int], years: int, notes: Findings, begin: Callable[[int], None]
) -> pd.DataFrame:
    """A row for each figure that can be compared. An origin at which the study cannot be run is left out."""
    today = Builder(study, MemoryCache())
    span, actuals = today.table("history_span"), pairs.actual_months(today)
    found, refused = [], None
    for origin in choose_origins(span, origins):
        begin(origin)
        past = builder_at(today, origin, min(origin + years, timeline.origin(span).year))
        try:
            for weather, scenario in WEATHERS.items():
                parts = [pairs.monthly_and_yearly(past, scenario, actuals, origin), pairs.hourly(past, scenario, today)]
                found.append(pd.concat(parts).assign(weather=weather, origin=origin))
        except StudyError as error:
            notes.warn("origin_skipped", f"The origin {origin} is left out, because with history cut there: {error}")
            refused = error
    if refused and not found:
        raise refused
    compared = pd.concat(found, ignore_index=True)
    return compared.assign(years_ahead=compared["year"] - compared["origin"])[[*PAIR_COLUMNS, "lower_95", "upper_95"]]


def scores(compared: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Errors are percentages of the sum of actuals, so a month near zero cannot dominate. Bias above 0 is too high."""
    actual = compared["actual"]
    sums = pd.DataFrame(
        {
            "count": 1,
            "actual": actual.abs(),
            "miss": (compared["forecast"] - actual).abs(),
            "excess": compared["forecast"] - actual,
            "naive_actual": actual.abs().where(compared["naive"].notna()),
            "naive_miss": (compared["naive"] - actual).abs(),
            "naive_excess": compared["naive"] - actual,
            "banded": compared["lower_95"].notna(),
            "inside": actual.between(compared["lower_95"], compared["upper_95"]),
        }
    )
    sums = sums.groupby([compared[column] for column in by], sort=False).sum()
    wholes = sums.where(sums > 0)
    return pd.DataFrame(
        {
            "count": sums["count"],
            "error_percent": 100 * sums["miss"] / wholes["actual"],
            "bias_percent": 100 * sums["excess"] / wholes["actual"],
            "naive_error_percent": 100 * sums["naive_miss"] / wholes["naive_actual"],
            "naive_bias_percent": 100 * sums["naive_excess"] / wholes["naive_actual"],
            "in_band_percent": 100 * sums["inside"] / wholes["banded"],
        }
    ).reset_index()
