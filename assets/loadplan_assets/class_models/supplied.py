"""Forecasts that the analyst supplies."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import COLUMNS, Actuals
from loadplan_assets.libraries.class_simulation.roster import Reference, Roster, rows_by_class
from loadplan_assets.libraries.regression.variables import month_numbers, month_text, on_months
from loadplan_schemas.findings import Findings, did_you_mean, refusal

FILE = "inputs/supplied_forecast.csv"


def supplied_forecasts(
    table: pd.DataFrame, roster: Roster, actuals: Actuals, findings: Findings
) -> dict[Reference, np.ndarray]:
    """Each supplied quantity on the actuals' months. Past its end, its last twelve months repeat."""
    by_class, supplied = rows_by_class(table), {}
    for key in by_class:
        if key not in roster.keys:
            hint = did_you_mean(str(key), map(str, roster.keys))
            raise refusal("unknown_class", f'{FILE}: sales have no class "{key}". {hint}', FILE)
    for group in roster.groups:
        for quantity in (name for name, model in group.models.items() if model.method == "supplied"):
            rows = by_class.get(group.lead, table[:0])
            given = on_months(rows[COLUMNS[quantity]].to_numpy(), month_numbers(rows["month"]), actuals.months)
            values = np.where(actuals.ahead, given, actuals.total(group.members, quantity))
            supplied[group.lead, quantity] = _extended(
                values, actuals, f"{COLUMNS[quantity]} of {group.lead}", findings
            )
    unused = [
        f"{key}.{quantity}"
        for key, rows in by_class.items()
        for quantity in ("sales", "customers")
        if (key, quantity) not in supplied and rows[COLUMNS[quantity]].notna().any()
    ]
    if unused:
        message = f'{FILE} is not used for {", ".join(unused)}. Set its method = "supplied" under [classes] to use it.'
        findings.warn("supplied_forecast_unused", message, FILE)
    return supplied


def as_last_year(roster: Roster, actuals: Actuals) -> dict[Reference, np.ndarray]:
    """In place of each supplied quantity, its latest actual in that month of the year; or nothing, with none."""
    latest = {}
    for group in roster.groups:
        for quantity in (name for name, model in group.models.items() if model.method == "supplied"):
            past = pd.Series(actuals.total(group.members, quantity))
            latest[group.lead, quantity] = past.groupby(actuals.months % 12).ffill().fillna(0.0).to_numpy()
    return latest


def _extended(values: np.ndarray, actuals: Actuals, what: str, findings: Findings) -> np.ndarray:
    months = actuals.months
    last = max([actuals.origin + 1, *months[np.isfinite(values)]])
    values = values[np.where(months > last, last - (last - months) % 12, months) - months[0]]
    if (lacking := actuals.ahead & np.isnan(values)).any():
        message = (
            f"{FILE} has no {what} for {month_text(months[lacking][0])}. Give every month from "
            f"{month_text(actuals.origin + 1)}, or choose another method for the class."
        )
        raise refusal("supplied_forecast_gap", message, FILE)
    if last < months[-1]:
        message = f"{FILE}: {what} ends in {month_text(last)}, so its last twelve months repeat from then on."
        findings.warn("supplied_forecast_extended", message, FILE)
    return values
