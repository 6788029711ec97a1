"""XHeat, XCool, XLight and XOther in any weather."""

import numpy as np
import pandas as pd

DAYS_A_YEAR = 365.25
X_VARIABLES = ["xheat", "xcool", "xlight", "xother"]


def x_variables(sae_rows: pd.DataFrame, weather: pd.DataFrame) -> pd.DataFrame:
    """One class's SAE variables in the months that its rows and its weather share, indexed by month.

    Billing-month degree days already hold the length of the month, so only lighting and other uses take billing days.
    """
    if sae_rows.empty:
        return pd.DataFrame(columns=X_VARIABLES, index=weather.index[:0], dtype=float)
    months = pd.DatetimeIndex(sae_rows.get("month", sae_rows.index), name="month")
    position = weather.index.get_indexer(months)
    shared = position >= 0

    def sae(name: str) -> np.ndarray:
        return np.asarray(sae_rows[name].to_numpy()[shared])

    def share_of_year(name: str, yearly: float) -> np.ndarray:
        values = weather[name].to_numpy()[position[shared]]
        return np.asarray(values / yearly if yearly else np.zeros(len(values)))

    heating = share_of_year(f"hdd_{sae_rows['heating_base'].iloc[0]:g}", sae_rows["base_year_hdd"].iloc[0])
    cooling = share_of_year(f"cdd_{sae_rows['cooling_base'].iloc[0]:g}", sae_rows["base_year_cdd"].iloc[0])
    days = sae("other_use") * share_of_year("billing_days", DAYS_A_YEAR)
    variables = {
        "xheat": sae("heat_index") * sae("heat_use") * heating,
        "xcool": sae("cool_index") * sae("cool_use") * cooling,
        "xlight": sae("light_index") * sae("light_multiplier") * days,
        "xother": sae("other_index") * sae("other_multiplier") * days,
    }
    return pd.DataFrame(variables, index=months[shared])
