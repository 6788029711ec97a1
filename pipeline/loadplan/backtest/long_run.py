"""The long-run test: forecasts made from nothing later than their origin, beside simple peers."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from loadplan.backtest import pairs
from loadplan.backtest.origins import Cut, at_each, builder_without_hindsight, same_territory, spread_origins
from loadplan.backtest.peers import PEERS, peers
from loadplan.engine.builder import Builder
from loadplan.report.wording import counted
from loadplan_assets.libraries.calendar import timeline
from loadplan_schemas.findings import Findings

COLUMNS = ["origin", "years_ahead", "series", "year", "actual", *pairs.LIMITS, *PEERS]
HORIZONS = (0, 3, 6, 10, 30)
TOTAL = "total sales"
JUDGED = {TOTAL: "yearly sales", "peak": "the yearly peak"}


def long_run(
    today: Builder, origins: list[int], years: int, notes: Findings, begin: Callable[[int], None]
) -> pd.DataFrame:
    """A row for each series and whole year after each origin."""
    span = today.table("history_span")

    def compared(cut: Cut) -> pd.DataFrame:
        origin = cut.origin
        past = builder_without_hindsight(today, cut, min(origin + years, timeline.origin(span).year) + 1)
        actuals = _actual_years(same_territory(today, origin, notes))
        rows = _forecast_years(past).merge(actuals[actuals["year"].between(origin + 1, origin + years)])
        people, known = _people(past), dict(list(_actual_years(past).set_index("year").groupby("series")["actual"]))
        parts = [
            ahead.join(peers(known[series], people, ahead["year"].to_numpy()), on="year")
            for series, ahead in rows.groupby("series")
            if series in known
        ]
        return pd.concat(parts or [rows[:0]]).assign(origin=origin)

    rows = at_each(spread_origins(span, origins), compared, notes, begin)
    return rows.assign(years_ahead=rows["year"] - rows["origin"]).reindex(columns=COLUMNS)


def _actual_years(today: Builder) -> pd.DataFrame:
    """Whole years of each series, and whole seasons' peaks. A season counts in the year in which it begins."""
    months = pairs.actual_months(today)
    years = pairs.labelled(pairs.whole_years(months.assign(year=months["month"].dt.year), ["actual"]))
    rows = years[["series", "year", "actual"]]
    if pairs.has_peaks(today):
        seasons = _season_rows(today.table("normalized_peaks").rename(columns={"actual_mw": "actual"}))
        rows = pd.concat([rows, seasons.loc[seasons["series"] != "peak", rows.columns]])
    return rows[rows["actual"] > 0].sort_values("year")


def _forecast_years(past: Builder) -> pd.DataFrame:
    """A year's or season's actual peak is set beside the 1-in-2."""
    bands = pairs.labelled(past.table("yearly_bands")).set_index(["series", "year"])[pairs.LIMITS]
    peaks = _season_rows(past.table("seasonal_peaks")).set_index(["series", "year"])["peak_1_in_2_mw"]
    return peaks.to_frame("forecast").combine_first(bands).reset_index()


def _season_rows(table: pd.DataFrame) -> pd.DataFrame:
    return table.assign(series=(table["season"] + " peak").replace("year peak", "peak"))


def _people(past: Builder) -> pd.Series:
    """Population by year; or else households, or else customers."""
    drivers, sales = past.table("driver_history").set_index("month"), past.table("input_sales")
    customers = sales.groupby("month")["customers"].sum(min_count=1)
    monthly = next((drivers[name] for name in ("population", "households") if name in drivers), customers).dropna()
    return monthly[monthly > 0].groupby(lambda month: month.year).mean()


def scores(compared: pd.DataFrame) -> pd.DataFrame:
    """Mean absolute errors in percent, by series: for each span of years ahead, and then over all of them."""
    errors = 100 * (compared[["forecast", *PEERS]].div(compared["actual"], axis=0) - 1)
    inside = compared["actual"].between(compared["lower_95"], compared["upper_95"])
    figures = pd.DataFrame(
        {
            "error_percent": errors["forecast"].abs(),
            "bias_percent": errors["forecast"],
            **{f"{peer}_error_percent": errors[peer].abs() for peer in PEERS},
            "in_band_percent": 100 * inside.astype(float).where(compared["lower_95"].notna()),
        }
    )
    ahead = compared["years_ahead"]
    spans = ahead.groupby(np.searchsorted(HORIZONS, ahead))
    first, last = spans.transform("min"), spans.transform("max")
    names = first.astype(str).where(first == last, first.astype(str) + "-" + last.astype(str))
    by_span = figures.assign(series=compared["series"], order=first, years_ahead=names)
    whole = by_span.assign(order=HORIZONS[-1] + 1, years_ahead="all")
    groups = pd.concat([by_span, whole][spans.ngroups == 1 :]).groupby(["series", "order", "years_ahead"])
    table = pd.concat([groups.size().rename("count"), groups.mean()], axis=1).reset_index().drop(columns="order")
    return table.sort_values("series", key=lambda series: series != TOTAL, kind="stable", ignore_index=True)


def verdict(compared: pd.DataFrame) -> str:
    """One sentence, on total sales and any yearly peak."""
    if not (compared["series"] == TOTAL).any():
        return "Verdict: there is none, since no whole year of total sales follows an origin."
    overall = scores(compared).query("years_ahead == 'all'").set_index("series")
    findings = [
        f"on {name}, {_standing(overall.loc[series])}" for series, name in JUDGED.items() if series in overall.index
    ]
    origins, years = counted(compared["origin"].nunique(), "origin"), counted(compared["years_ahead"].max(), "year")
    return f"Verdict, from {origins} and up to {years} ahead: {'; '.join(findings)}."


def _standing(row: pd.Series) -> str:
    errors = pd.Series({name: row[f"{peer}_error_percent"] for peer, name in PEERS.items()})
    gap = round(row["error_percent"], 1) - round(errors.min(), 1)
    standing = "matched" if gap == 0 else "beat" if gap < 0 else "lost to"
    return (
        f"the forecast {standing} the best simple method ({errors.idxmin()}), with a mean error of "
        f"{row['error_percent']:.1f}% against {errors.min():.1f}%"
    )
