"""A year's sales shared among its months as history's were. Growth since then stays in its own class and month."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.classes.tables import by_class
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, wrong_setting

MONTHS_OF_YEAR = range(1, 13)
MEAN_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
KEPT_UNBILLED = 0.1
"""The share of the opening balance that the ratios may not draw on, since it is only an estimate."""


def monthly_ratios(energy: pd.Series, years: int) -> np.ndarray | None:
    """Each month's mean share of its year, over the latest whole years; None if there is no whole year."""
    table = energy.groupby([energy.index.year, energy.index.month]).first().unstack().reindex(columns=MONTHS_OF_YEAR)
    whole = table.dropna()
    whole = whole[whole.sum(axis=1) > 0].iloc[-years:]
    return whole.div(whole.sum(axis=1), axis=0).mean().to_numpy() if len(whole) else None


def model_year(held_sales: pd.DataFrame, normalized_sales: pd.DataFrame) -> pd.DataFrame:
    """What each class's model gives for January to December, at the origin and in normal weather."""

    def daily(table: pd.DataFrame, column: str) -> pd.DataFrame:
        wide = by_class(table, column)
        return wide.div(wide.index.days_in_month, axis=0)

    def latest(rows: pd.DataFrame) -> pd.DataFrame:
        return rows.groupby(rows.index.month).last().reindex(MONTHS_OF_YEAR)

    held = daily(held_sales, "base_mwh")
    first_whole_year = held[held.index.year <= held.index[0].year + (held.index[0].month > 1)]
    base, *weather = (latest(daily(normalized_sales, name)) for name in ("base_mwh", "heating_mwh", "cooling_mwh"))
    return sum(weather, latest(first_whole_year).fillna(base)).fillna(0).mul(MEAN_DAYS, axis=0)


def shifts(
    modelled: pd.DataFrame, history: pd.DataFrame, system: pd.Series, passes: np.ndarray, years: int
) -> np.ndarray:
    """What moves each class's `modelled` year to history's ratios. A class's twelve amounts sum to nothing.

    Each class takes the ratios of its own `history` of calendar sales. Metered `system` energy gives those of a single
    company's total, and the classes that do not pass through make up the difference in proportion to their size.
    Both are in normal weather, or history's mild and harsh months would recur in every year.
    """
    own = [monthly_ratios(history[key], years) for key in modelled]
    single = modelled.columns.get_level_values("company").nunique() == 1
    metered = monthly_ratios(system, years) if single and len(system) else None
    if metered is None and all(ratios is None for ratios in own):
        problem = '"ratios" needs a whole calendar year of sales. Use "model" or "cycles".'
        raise wrong_setting("no_whole_year", "sales.calendar_method", problem)
    calendar, totals = modelled.to_numpy(copy=True), modelled.sum().to_numpy()
    for column, ratios in enumerate(own):
        if ratios is not None and not passes[column]:
            calendar[:, column] = totals[column] * ratios
    if metered is not None and totals[~passes].sum() > 0:
        sizes = totals * ~passes / totals[~passes].sum()
        calendar += np.outer(totals.sum() * metered - calendar.sum(axis=1), sizes)
    return np.asarray(calendar - modelled.to_numpy())


def least_unbilled(
    modelled: pd.DataFrame, last_bills: pd.Series, lag: np.ndarray, forecast: pd.DataFrame, growth: pd.DataFrame
) -> pd.DataFrame:
    """The lowest balance that the class models leave at the end of each month of the year, at the origin's size."""
    opening = np.fmin(modelled.iloc[growth.index[0].month - 2], last_bills) * lag * (1 - KEPT_UNBILLED)
    balance = opening + (by_class(forecast, "calendar_mwh") - by_class(forecast, "billed_mwh")).cumsum()
    least = (balance / growth.where(growth > 0)).groupby(growth.index.month).min()
    return least.reindex_like(modelled).fillna(modelled * lag)


def within_unbilled(shifts: np.ndarray, unbilled: pd.DataFrame, first_month: int, findings: Findings) -> np.ndarray:
    """Each class's shifts, scaled down where they would have its sales billed before they are used."""
    owed, held = np.roll(-shifts, 1 - first_month, axis=0).cumsum(axis=0), np.roll(unbilled, 1 - first_month, axis=0)
    too_much = owed > held + 1e-6 * np.abs(shifts).max()
    kept = np.divide(held.clip(0), owed, out=np.ones(owed.shape), where=too_much & (owed > 0)).min(axis=0)
    if cut := [f"{class_label(*key)} {share:.0%}" for key, share in zip(unbilled, kept, strict=True) if share < 1]:
        findings.warn(
            "ratios_limited",
            f"History's monthly ratios are applied only in part ({', '.join(cut)}): in full they would make unbilled "
            'sales negative, since bills lag use too little. Add a read schedule, or use calendar_method = "model".',
        )
    return np.asarray(shifts * kept)
