"""How an automatic model would have done, had it been chosen and fitted without its last year."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from loadplan_assets.class_models.class_history import ClassHistory
from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS
from loadplan_assets.libraries.regression import Variables, fit
from loadplan_assets.libraries.regression.functions import CLASS_QUANTITIES
from loadplan_assets.libraries.regression.statistics import percentage_error
from loadplan_assets.libraries.regression.variables import in_period, month_numbers
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.classes import ClassSettings

Specify = Callable[[ClassHistory, ClassSettings, Findings], ClassSettings]
HELD_OUT = pd.DateOffset(months=12)


def holdout_mapes(
    history: ClassHistory, given: ClassSettings, chosen: ClassSettings, specify: Specify
) -> dict[str, float]:
    """For each quantity whose model was chosen; NaN where too little history is left to choose from."""
    models = {name: model for name in CLASS_QUANTITIES if (model := getattr(chosen, name)) and not getattr(given, name)}
    mapes, last = dict.fromkeys(models, np.nan), history.sales.index[-1] - HELD_OUT
    if not any(model.holdout_months for model in models.values()):
        return mapes
    try:
        forecasts = _forecasts(history, given, last, specify)
    except StudyError:
        return mapes
    for name, model in models.items():
        actual = getattr(history, name)
        actual = actual[actual.index > last]
        for period in model.exclude:
            actual = actual[~in_period(month_numbers(actual.index), period)]
        if model.holdout_months and name in forecasts:
            mapes[name] = percentage_error(actual.to_numpy(), forecasts[name].reindex(actual.index).to_numpy())
    return mapes


def _forecasts(
    history: ClassHistory, given: ClassSettings, last: pd.Timestamp, specify: Specify
) -> dict[str, pd.Series]:
    """In actual weather and drivers. Actual customers turn use into sales, if the earlier choice was the other one."""
    earlier = replace(
        history,
        sales=history.sales[:last],
        customers=history.customers[:last],
        variables=history.variables[:last],
        other_sales={label: sales[:last] for label, sales in history.other_sales.items()},
    )
    chosen, variables, forecasts = specify(earlier, given, Findings()), Variables.of(history.variables), {}
    for name in CLASS_QUANTITIES:
        if (model := getattr(chosen, name)) and not getattr(given, name):
            values = fit(name, model, getattr(earlier, name), variables).simulate(variables)
            forecasts[name] = pd.Series(values, history.variables.index)
    per_use = history.customers[history.customers > 0] / USE_UNITS[history.fuel]
    if "use" in forecasts:
        return forecasts | {"sales": forecasts["use"] * per_use}
    return forecasts | ({"use": forecasts["sales"] / per_use} if "sales" in forecasts else {})
