"""Forecast system energy and peaks against their history."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan_assets.review.against_history import LEVEL_LIMIT, PATTERN_YEARS, peak_month
from loadplan_assets.review.verdicts import Row, against
from loadplan_assets.review.years import GROWTH_YEARS, Years, coming_years, past_years

LOAD_FACTOR_LIMIT = 0.03
PEAK_LIMIT, PEAK_YEARS = 0.03, 3
WIDER_A_YEAR = 0.015
"""What a limit gains for each year by which metered load ends before sales do."""
MAIN_SEASON = 0.8
"""A season whose peak is below this share of the highest sizes no capacity, and is not checked."""
PARTING_LIMIT, PARTING_ERRORS = 0.005, 2.0

ENERGY = (
    "The usual cause is a layer that starts at once, or losses that differ from last year's. Check the layers and "
    "[energy], and that load and sales end together."
)
PEAK = (
    "The usual cause is a layer that starts at once, or a peak model that misses recent peaks. Check the layers, "
    "weigh recent peaks more with peak.half_life, or try another peak.method."
)
PEAK_MONTH = (
    "The usual cause is a run of unusual seasons, or too few past peaks. Check weather.normal_years and [peak]."
)
LOAD_FACTOR = "The usual cause is a peak model that does not follow sales, or a short history. Try another peak.method."
PARTING = (
    "Such trends seldom last, so the forecast follows only end uses and layers. If you know the cause and expect it to "
    "go on, give it: heat pumps or cooling in end_uses or a layer, or a trend in peak.terms."
)

Ratios = list[tuple[int, float]]


def by_month(energy: pd.DataFrame, peaks: pd.DataFrame, months: pd.DatetimeIndex) -> pd.DataFrame:
    columns = (energy.set_index("month")["energy_mwh"], peaks.set_index("month")["peak_mw"])
    return pd.DataFrame({values.name: values.reindex(months) for values in columns})


def _is_near(value: float, past: np.ndarray, years: float, growth: float, limit: float) -> bool:
    """Whether it is within the limit of some past value, as it was or grown for so many years."""
    grown = past * (1 + growth) ** years
    return bool(min(*past, *grown) * (1 - limit) <= value <= max(*past, *grown) * (1 + limit))


def first_year_energy(normalized: pd.DataFrame, forecast: pd.DataFrame, growth: float, name: str) -> Iterator[Row]:
    last, first = normalized.tail(12), forecast.head(12)
    if last["month"].dt.month.nunique() == len(first) == 12 and (was := last["normalized_mwh"].sum()) > 0:
        end, will = last["month"].iloc[-1], first["energy_mwh"].sum()
        years = (first["month"].iloc[-1] - end).days / 365.25
        limit = LEVEL_LIMIT + WIDER_A_YEAR * (years - 1)
        detail = (
            f"the first forecast year is {against(will / was - 1)} the twelve months to {end:%Y-%m}, "
            f"weather-normalized (limit {limit:.0%}, beyond usual growth)."
        )
        yield Row(name, _is_near(will, np.array([was]), years, growth, limit), detail, ENERGY)


def _main_seasons(forecast: pd.DataFrame) -> pd.DataFrame:
    """The first of each."""
    firsts = forecast[forecast["season"] != "year"].sort_values("year").drop_duplicates("season")
    return firsts[firsts["peak_1_in_2_mw"] >= MAIN_SEASON * firsts["peak_1_in_2_mw"].max()]


def first_year_peaks(normalized: pd.DataFrame, forecast: pd.DataFrame, growth: float) -> Iterator[Row]:
    """One season's normalized peak is uncertain by a few percent, so the limit is on the range of several."""
    for first in _main_seasons(forecast).itertuples():
        past = normalized[normalized["season"] == first.season].tail(PEAK_YEARS)
        if len(past):
            was, last_year = past["normalized_mw"].to_numpy(), past["year"].iloc[-1]
            years = first.year - last_year
            limit = (PEAK_LIMIT if len(past) == PEAK_YEARS else LEVEL_LIMIT) + WIDER_A_YEAR * (years - 1)
            detail = (
                f"the 1-in-2 of {first.year} is {against(first.peak_1_in_2_mw / was[-1] - 1)} {last_year}, "
                f"weather-normalized (limit {limit:.1%} outside recent years' {was.min():,.0f} to {was.max():,.0f}, "
                "beyond usual growth)."
            )
            yield Row(f"{first.season} peak", _is_near(first.peak_1_in_2_mw, was, years, growth, limit), detail, PEAK)


def system_peak_month(past: pd.DataFrame, coming: pd.DataFrame) -> Iterator[Row]:
    was, will = past_years(past)["peak_mw"], coming_years(coming)["peak_mw"]
    if np.isfinite(will).all():
        whole = was[np.isfinite(was).all(axis=1)]
        yield from peak_month({"system peak": whole}, {"system peak": will}, coming.index[0].month, PEAK_MONTH)


def load_factor(past: pd.DataFrame, coming: pd.DataFrame, hours_a_day: int) -> Iterator[Row]:
    """Gross energy over what the peak would give all year. A gas peak is a whole day's, so `hours_a_day` is 1."""

    def factors(years: Years) -> np.ndarray:
        ratios = years["energy_mwh"].sum(axis=1) / (years["peak_mw"].max(axis=1) * 365.25 * hours_a_day)
        return ratios[np.isfinite(ratios)]

    was, will = factors(past_years(past))[-PATTERN_YEARS:], factors(coming_years(coming))
    if len(was) and len(will):
        detail = (
            f"the first forecast year's load factor is {will[0]:.1%}, and has been {was.min():.1%} to {was.max():.1%} "
            f"(limit {100 * LOAD_FACTOR_LIMIT:.0f} points beyond)."
        )
        near = was.min() - LOAD_FACTOR_LIMIT <= will[0] <= was.max() + LOAD_FACTOR_LIMIT
        yield Row("system", near, detail, LOAD_FACTOR)


def peak_against_energy(
    past_peaks: pd.DataFrame, past_energy: pd.DataFrame, peaks: pd.DataFrame, energy: pd.DataFrame
) -> Iterator[Row]:
    """Where a season's peak has plainly outgrown or lagged energy, whether the forecast goes on in the same way."""
    history = _over_energy(past_peaks, "normalized_mw", past_energy, "normalized_mwh")
    forecast = _over_energy(peaks, "peak_1_in_2_mw", energy, "energy_mwh")
    for season in _main_seasons(peaks)["season"]:
        was, will = history.get(season, [])[-GROWTH_YEARS:], forecast.get(season, [])[:GROWTH_YEARS]
        if min(len(was), len(will)) >= PATTERN_YEARS:
            (past, error), (coming, _) = _trend(was), _trend(will)
            short, limit = np.sign(past) * (past - coming), max(PARTING_LIMIT, PARTING_ERRORS * error)
            detail = (
                f"against energy, it moved by {past:+z.1%} a year from {was[0][0]} to {was[-1][0]}, "
                f"weather-normalized, and is forecast to move by {coming:+z.1%} (limit {100 * limit:.1f} points less)."
            )
            yield Row(f"{season} peak", min(short, abs(past)) <= limit, detail, PARTING)


def _over_energy(peaks: pd.DataFrame, peak: str, energy: pd.DataFrame, amount: str) -> dict[str, Ratios]:
    """Each season's peaks over the energy of their years, where those are whole."""
    years, place, months = np.unique(pd.DatetimeIndex(energy["month"]).year, return_inverse=True, return_counts=True)
    whole = dict(zip(years.tolist(), np.bincount(place, energy[amount].to_numpy(float)) * (months == 12), strict=True))
    ratios: dict[str, Ratios] = {}
    for season, year, value in sorted(zip(*(peaks[name].tolist() for name in ("season", "year", peak)), strict=True)):
        if value > 0 and whole.get(year, 0) > 0:
            ratios.setdefault(season, []).append((year, value / whole[year]))
    return ratios


def _trend(ratios: Ratios) -> tuple[float, float]:
    """The yearly rate by least squares, and its standard error."""
    years, values = np.transpose(ratios)
    (rate, _), covariance = np.polyfit(years - years[0], np.log(values), 1, cov=True)
    return float(rate), float(np.sqrt(covariance[0, 0]))
