"""Projects that have begun. Their planned load is taken out of history, so that it is counted once."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.tables import CLASS_KEY, as_billed, by_class, class_rows, class_totals
from loadplan_assets.libraries.loads import projects, queue
from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import Findings, refusal, some

ADVICE = (
    "If it is not yet served, give the start now expected. If it came later or smaller, change its start or size; or "
    "give its bills in large_customers.csv instead."
)


def past_rows(register: pd.DataFrame, sales: pd.DataFrame, shapes: pd.DataFrame, clock: WholeMonths) -> pd.DataFrame:
    """The rows of `project_history`."""
    recent = by_class(sales, "sales_mwh").tail(12).sum()
    return projects.monthly_rows(projects.in_classes(register, recent.index, recent.to_numpy()), shapes, clock)


def past_sales(
    rows: pd.DataFrame, sales: pd.DataFrame, lags: pd.DataFrame, months: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """What one layer's projects were planned to buy in each class and month of history."""
    sold = by_class(sales, "sales_mwh").reindex(months)
    (calendar,) = class_totals(rows, ["sales_mwh"], sold.columns, months)
    sold, calendar = sold.loc[:, calendar.any(axis=0)], calendar[:, calendar.any(axis=0)]
    billed = as_billed(calendar, calendar[0], lags.set_index(CLASS_KEY)["prior_share"][sold.columns].to_numpy())
    layer, names = rows["layer"].iloc[0], some(rows["project"].drop_duplicates().tolist())
    file = "study.toml" if (rows["project"] == layer).all() else queue.FILE
    if len(over := np.argwhere((billed > 0) & (billed > sold.to_numpy() * 1.001))):
        month, column = over[0]
        message = (
            f"{file}, {names}: in {months[month]:%Y-%m} it would have bought {billed[month, column]:,.0f}, more than "
            f'all of "{class_label(*sold.columns[column])}" ({sold.iat[month, column]:,.0f}). {ADVICE}'
        )
        raise refusal("project_exceeds_class", message, file)
    message = (
        f"{file}: {names} began before sales end, by its start and any delay. So that it counts once, the planned load "
        f"is taken out of the history of {', '.join(class_label(*key) for key in sold.columns)} from "
        f"{rows['month'].min():%Y-%m}, and added to the forecast in full. Load that sales do not hold is cancelled out "
        f"by this. {ADVICE}"
    )
    findings.warn("project_in_history", message, file)
    return class_rows(sold.columns, months, sales_mwh=calendar, billed_mwh=billed).assign(layer=layer, customers=0.0)
