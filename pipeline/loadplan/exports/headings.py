"""A column's name as a heading for people: `billed_mwh` is "Billed sales (MWh)"."""

import re

from loadplan.report.wording import sentence, words
from loadplan_schemas.tables.bridge import CAUSES

UNITS = {"_mwh": "MWh", "_mw": "MW", "_dth_per_day": "Dth a day", "_dth": "Dth", "_usd": "$", "_utc": "UTC"}
NAMES = {
    **{cause: name for cause, (name, _) in CAUSES.items()},
    "billed": "Billed sales",
    "calendar": "Calendar sales",
    "normalized": "Weather-normalized",
    "energy": "System energy",
    "months": "Months forecast",
    "std_error": "Standard error",
    "t_statistic": "t-statistic",
    "p_value": "p-value",
    "r_squared": "R²",
    "adjusted_r_squared": "Adjusted R²",
    "f_statistic": "F-statistic",
    "mape": "MAPE (%)",
    "one_step_mape": "One-step-ahead MAPE (%)",
    "one_step_r_squared": "One-step-ahead R²",
    "holdout_mape": "Holdout MAPE (%)",
    "durbin_watson": "Durbin-Watson",
    "ljung_box": "Ljung-Box Q",
    "ljung_box_p_value": "Ljung-Box p-value",
    "model_sd": "Standard deviation, from the model",
    "weather_sd": "Standard deviation, from weather",
    "sd": "Standard deviation",
    "lower_95": "Lower 95% limit",
    "upper_95": "Upper 95% limit",
    "check_name": "Check",
    "asset": "Table",
    "uses_sae": "Uses SAE variables",
    "toml": "As study.toml text",
    **{name: name.upper() for name in ("vif", "aic", "bic", "sse", "mse", "mad", "hdd", "cdd")},
}


def unit_suffix(column: str) -> str:
    return next((suffix for suffix in UNITS if column.endswith(suffix)), "")


def heading(column: str, by_company: bool = False) -> str:
    """A name that is not a plain word, as a model's term is not, stays as it is."""
    if not re.fullmatch(r"[\w.]+", column):
        return column
    suffix = unit_suffix(column)
    name = re.sub(r"peak_1_in_(\d+)", r"1-in-\1 peak", column.removesuffix(suffix))
    title = "Energy" if by_company and name == "energy" else NAMES.get(name, sentence(words(name)))
    return title + (f" ({UNITS[suffix]})" if suffix else "")
