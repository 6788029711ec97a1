"""The simple forecasts that a forecaster could make instead, from whole years up to the origin."""

import numpy as np
import pandas as pd

PEERS = {
    "last_year": "last year repeated",
    "ten_year_line": "a ten-year line",
    "use_a_head": "flat use a head",
    "peers_mean": "an average of them all",
}
LINE_YEARS, PEOPLE_LINE_YEARS, USE_YEARS = 10, 5, 3


def peers(past: pd.Series, people: pd.Series, years: np.ndarray) -> pd.DataFrame:
    """A column a peer. Both series are by year. Without `people` there is no use a head."""
    use = (past / people).dropna().tail(USE_YEARS)
    simple = pd.DataFrame(
        {
            "last_year": past.iloc[-1],
            "ten_year_line": _line(past.tail(LINE_YEARS), years),
            "use_a_head": use.mean() * _line(people.tail(PEOPLE_LINE_YEARS), years) if len(use) else np.nan,
        },
        index=years,
    )
    return simple.assign(peers_mean=simple.mean(axis=1))


def _line(values: pd.Series, years: np.ndarray) -> np.ndarray:
    """By least squares; level, if there is only one year."""
    last = values.index[-1]
    return np.polyval(np.polyfit(values.index - last, values, min(len(values) - 1, 1)), years - last).clip(0)
