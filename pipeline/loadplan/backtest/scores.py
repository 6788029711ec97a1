"""The test of the models: rolling origins with actual drivers, and their errors by horizon and series."""

from collections.abc import Callable

import pandas as pd

from loadplan.backtest import pairs
from loadplan.backtest.origins import WEATHERS, Cut, at_each, builder_at, latest_origins, same_territory
from loadplan.engine.builder import Builder
from loadplan_assets.libraries.calendar import timeline
from loadplan_schemas.findings import Findings

PAIR_COLUMNS = ["weather", "origin", "years_ahead", "series", "period", "year", "month", "actual", "forecast", "naive"]
BY_SERIES = ["weather", "period", "series"]


def backtest(
    today: Builder, origins: list[int], years: int, notes: Findings, begin: Callable[[int], None]
) -> pd.DataFrame:
    """A row for each figure that can be compared."""
    span = today.table("history_span")

    def in_each_weather(cut: Cut) -> pd.DataFrame:
        origin = cut.origin
        past = builder_at(today, cut, min(origin + years, timeline.origin(span).year))
        since = same_territory(today, origin, notes)
        actuals = pairs.actual_months(since)
        return pd.concat(
            part.assign(weather=weather, origin=origin)
            for weather, scenario in WEATHERS.items()
            for part in (pairs.monthly_and_yearly(past, scenario, actuals, origin), pairs.hourly(past, scenario, since))
        )

    compared = at_each(latest_origins(span, origins), in_each_weather, notes, begin)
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
