"""Daily degrees, summed into billing and calendar months."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from loadplan_assets.libraries.station_weather.days import TAVG, Days, days_between, days_since, month_end


@dataclass(frozen=True)
class Degrees:
    """Whole months of degrees, by station and base: `heating` and `cooling` for each day, the maxima for each month."""

    dates: pd.DatetimeIndex
    heating: np.ndarray
    cooling: np.ndarray
    max_hd: np.ndarray
    max_cd3: np.ndarray


def heating_degrees(tavg: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return np.maximum(bases - tavg[..., None], 0)


def cooling_degrees(tavg: np.ndarray, bases: np.ndarray) -> np.ndarray:
    return np.maximum(tavg[..., None] - bases, 0)


def three_day_sums(daily: np.ndarray) -> np.ndarray:
    return daily[:-2] + daily[1:-1] + daily[2:]


def degrees_of(days: Days, bases: np.ndarray) -> Degrees:
    """The degrees of particular days. A three-day run counts only if it lies within one month."""
    tavg, day = days.values[:, :, TAVG], days.dates.day.to_numpy()
    heating, cooling = heating_degrees(tavg, bases), cooling_degrees(tavg, bases)
    runs = three_day_sums(cooling) * (day[2:] >= 3)[:, None, None]
    firsts = np.flatnonzero(day == 1)
    return Degrees(
        days.dates, heating, cooling, np.maximum.reduceat(heating, firsts), np.maximum.reduceat(runs, firsts)
    )


def dates_billed(spans: pd.DataFrame) -> pd.DatetimeIndex:
    """The whole months that hold these billing months and their calendar months."""
    first, last = min(spans["start"].min(), spans["month"].min()), max(spans["end"].max(), spans["month"].max())
    return days_between(first.replace(day=1), month_end(last))


def monthly_degree_days(
    degrees: Degrees, spans: pd.DataFrame, stations: tuple[str, ...], bases: np.ndarray
) -> pd.DataFrame:
    """Sum each run of billed days, then weight the runs: for a read schedule, sum by cycle and average the cycles."""
    month, months = pd.factorize(spans["month"], sort=True)
    start, stop = days_since(spans["start"], degrees.dates[0]), days_since(spans["end"], degrees.dates[0]) + 1
    share = spans["share"].to_numpy()
    firsts = np.flatnonzero(degrees.dates.day == 1)
    calendar = degrees.dates[firsts].get_indexer(months)

    def billed(daily: np.ndarray) -> np.ndarray:
        running = np.concatenate([np.zeros_like(daily[:1]), daily.cumsum(axis=0)])
        sums = np.zeros((len(months), *daily.shape[1:]))
        np.add.at(sums, month, (running[stop] - running[start]) * share[:, None, None])
        return sums

    measures = {
        "hdd": billed(degrees.heating),
        "cdd": billed(degrees.cooling),
        "billing_days": np.bincount(month, (stop - start) * share)[:, None, None],
        "calendar_hdd": np.add.reduceat(degrees.heating, firsts)[calendar],
        "calendar_cdd": np.add.reduceat(degrees.cooling, firsts)[calendar],
        "max_hd": degrees.max_hd[calendar],
        "max_cd3": degrees.max_cd3[calendar],
    }
    shape = (len(months), len(stations), len(bases))
    columns = {name: np.broadcast_to(values, shape).swapaxes(0, 1).ravel() for name, values in measures.items()}
    index = pd.MultiIndex.from_product([stations, months, bases], names=["station", "month", "base"])
    return pd.DataFrame(columns, index).reset_index()
