"""The degree-day bases, and the lead of weather before sales, that every subject assumes."""

import pandas as pd

LEAD = pd.DateOffset(months=36)
"""Degree days start this long before sales, for lagged terms."""

USUAL_BASES_F = range(40, 85, 5)

HEATING_BASE_F, COOLING_BASE_F = 60, 65
FELT = {"hdd_wind": "wind_tavg", "cdd_thi": "thi"}
"""The degree days that need wind or humidity, and the daily mean that each is counted from."""
