"""Moving energy among the months of a year, which keeps its total.

The amounts moved are found on sales held at the origin, and then grow with base use. Were they found on the forecast
itself, more heating would be spread into summer, and a change in July into January.
"""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.timeline import by_year

PATTERN_LIMIT = 0.05
MOST_GROWTH = 10
LEAST_YEARLY_LOSS, LEAST_MONTHLY_LOSS = 0.025, 0.25
"""In a year that loses this share of sales or more, no month's share is below this part of the year's."""


def yearly(monthly: pd.Series) -> pd.Series:
    """The total of each month's calendar year."""
    return pd.Series(by_year(monthly.to_numpy(float), monthly.index), monthly.index)


def base_growth(forecast: pd.DataFrame, held: pd.DataFrame) -> pd.DataFrame:
    """For each month and column, base use over held base use in the year before; 1 in the first year."""
    years = forecast.index.year
    then = held.groupby(years).sum()
    growth = (forecast.groupby(years).sum() / then.where(then > 0)).shift().fillna(1).clip(0, MOST_GROWTH)
    return growth.loc[years].set_axis(forecast.index)


def rising_with_load(
    sales: pd.Series, hours: pd.Series, losses: pd.Series, no_load_share: float
) -> tuple[pd.Series, pd.Series]:
    """Each year's losses spread again: no-load losses by hours, and load losses by the square of mean load."""
    no_load, load = ((yearly(losses) * weight / yearly(weight)).fillna(0) for weight in (hours, sales**2 / hours))
    return no_load_share * no_load, (1 - no_load_share) * load


def with_pattern(energy: pd.Series, shape_energy: pd.Series) -> pd.Series:
    """Each year's energy, spread over its months as the hourly model spreads it.

    Only the departure from the surrounding twelve months is taken, and only so far, so that growth and steps in sales
    stay where they are.
    """
    gap = np.log(shape_energy / energy.where(energy > 0))
    window = min(12, len(gap))
    level = gap.rolling(window, center=True).mean().bfill().ffill()
    shaped = energy * np.exp((gap - level).clip(-PATTERN_LIMIT, PATTERN_LIMIT).fillna(0))
    return (shaped * yearly(energy) / yearly(shaped)).fillna(0)


def with_some_losses(energy: pd.Series, sales: pd.Series) -> pd.Series:
    """Where a year has true losses, so has each month. The other months make up the difference."""
    share = yearly(energy) / yearly(sales) - 1
    least = sales * (1 + LEAST_MONTHLY_LOSS * share)
    above = (energy - least).clip(lower=0)
    return (least + above * yearly(energy - least) / yearly(above)).where(share >= LEAST_YEARLY_LOSS).fillna(energy)
