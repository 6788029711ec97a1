"""The degree-day bases, and the lead of weather before sales, that every subject assumes."""

import pandas as pd

LEAD = pd.DateOffset(months=36)
"""Degree days start this long before sales, for lagged terms."""

USUAL_BASES_F = range(40, 85, 5)

HEATING_BASE_F, COOLING_BASE_F = 60, 65
FELT = {"hdd_wind": "wind_tavg", "cdd_thi": "thi"}
"""The degree days that need wind or humidity, and the daily mean that each is counted from."""

DRAWN = "drawn_"


def as_drawn(daily_weather: pd.DataFrame) -> pd.DataFrame:
    """The days as examples of weather, for normals and replays: gaps in humidity and wind have a real day's scatter.

    Load never answered to that scatter, so models are fitted to `daily_weather` as it is.
    """
    drawn = daily_weather.filter(regex=f"^{DRAWN}")
    return daily_weather.assign(**{name.removeprefix(DRAWN): drawn[name] for name in drawn})
