"""Each year's billed sales, shared among its months as history's calendar energy was."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import by_year
from loadplan_schemas.findings import wrong_setting


def monthly_ratios(energy: pd.Series, years: int) -> np.ndarray | None:
    """Each month's mean share of its year, over the latest whole years; None if there is no whole year."""
    table = energy.groupby([energy.index.year, energy.index.month]).first().unstack().reindex(columns=range(1, 13))
    whole = table.dropna()
    whole = whole[whole.sum(axis=1) > 0].iloc[-years:]
    return whole.div(whole.sum(axis=1), axis=0).mean().to_numpy() if len(whole) else None


def by_ratios(
    billed: pd.DataFrame, history: pd.DataFrame, system: pd.Series, passes: np.ndarray, years: int
) -> np.ndarray:
    """Calendar sales of each company, then of its classes by their share of the month's bills.

    `billed` starts in a January. Metered system energy gives the ratios of a single company; otherwise they come from
    `history`, the classes' past calendar sales. Classes that pass through keep their bills; the rest make up the sum.
    """
    companies = billed.columns.get_level_values("company")
    calendar = billed.to_numpy(copy=True)
    metered = monthly_ratios(system, years) if companies.nunique() == 1 and len(system) else None
    for company in companies.unique():
        own = companies == company
        ratios = monthly_ratios(history.loc[:, own].sum(axis=1, skipna=False), years) if metered is None else metered
        if ratios is None:
            problem = '"ratios" needs a whole calendar year of every class\'s sales. Use "model" or "cycles".'
            raise wrong_setting("no_whole_year", "sales.calendar_method", problem)
        total = by_year(calendar[:, own].sum(axis=1), billed.index) * ratios[billed.index.month - 1]
        cycled = calendar[:, own & ~passes].sum(axis=1)
        rest = total - calendar[:, own & passes].sum(axis=1)
        calendar[:, own & ~passes] *= np.divide(rest, cycled, out=np.zeros(len(rest)), where=cycled > 0)[:, None]
    return calendar
