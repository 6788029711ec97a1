"""The forecast by end use."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pandas as pd

from loadplan_assets.libraries.class_simulation.actuals import ratio
from loadplan_assets.libraries.class_simulation.cases import by_case
from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group
from loadplan_assets.libraries.class_simulation.rows import kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import Simulation
from loadplan_assets.libraries.regression.storage import positions
from loadplan_assets.libraries.regression.variables import month_numbers, on_months

UNSPLIT = {"heat": "heating", "cool": "cooling", "light": "lighting", "other": "base"}
"""What each part is called where no end uses share it."""
UNASSIGNED = "unassigned"


def end_use_sales(billed: Simulation, calendar: Simulation, end_use_shares: pd.DataFrame) -> pd.DataFrame:
    models, blocks = calendar.models, []
    months, shares = models.actuals.months, _shares(end_use_shares, models.actuals.months)
    for group in models.roster.groups:
        for key in group.members:
            parts = _parts(by_case(calendar.of_class(key, "sales")), group, billed)
            for name, sales in _split(parts, shares[group.lead], models.actuals.ahead).items():
                blocks.append(kept((*key, name), months, {"sales_mwh": sales}, models.actuals.ahead))
    return long_table(("company", "class", "end_use"), blocks)


def _parts(cases: Mapping[str, np.ndarray], group: Group, billed: Simulation) -> dict[str, np.ndarray]:
    """An SAE regression says what lighting and other uses take; in any other model they share the base load."""
    quantity = "use" if group.settings.use else "sales"
    model, series = group.models[quantity], billed.variables(group, quantity).series
    parts = {"heat": cases["heat"], "cool": cases["cool"]}
    base = cases["whole"] - cases["heat"] - cases["cool"]
    if model.form == "linear" and "xother" in (term.strip().lower() for term in model.terms):
        rest = base - cases["light"] - cases["other"]
        return parts | {"light": cases["light"], "other": cases["other"], UNASSIGNED: rest}
    is_split = {"xlight", "xother"} <= series.keys()
    lit = np.nan_to_num(ratio(series["xlight"], series["xlight"] + series["xother"])) if is_split else 0
    return parts | {"light": base * lit, "other": base * (1 - lit)}


def _shares(table: pd.DataFrame, months: np.ndarray) -> dict[ClassKey, dict[tuple[str, str], np.ndarray]]:
    """By class, then by SAE group and end use."""
    given, share = month_numbers(table["month"]), table["share"].to_numpy()
    shares: dict[ClassKey, dict[tuple[str, str], np.ndarray]] = defaultdict(dict)
    for (company, name, group, end_use), rows in positions(table, "company", "class", "group", "end_use").items():
        shares[ClassKey(company, name)][group, end_use] = np.nan_to_num(on_months(share[rows], given[rows], months))
    return shares


def _split(
    parts: Mapping[str, np.ndarray], shares: Mapping[tuple[str, str], np.ndarray], ahead: np.ndarray
) -> dict[str, np.ndarray]:
    sales = {name: parts[group] * share for (group, name), share in shares.items()}
    for part, whole in parts.items():
        unshared = 1 - sum(share for (group, _), share in shares.items() if group == part)
        rest, name = whole * unshared, UNSPLIT.get(part, part)
        if (np.abs(rest[ahead]) > 1e-9 * np.abs(whole[ahead]) + 1e-9).any():
            sales[name] = sales.get(name, 0) + rest
    return sales
