"""A scenario's class forecast, its standard deviation and each term's part in it."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from loadplan_assets.class_models.specification import uses_sae
from loadplan_assets.libraries.class_simulation.actuals import USE_UNITS
from loadplan_assets.libraries.class_simulation.cases import by_case, in_cases, weather_parts
from loadplan_assets.libraries.class_simulation.roster import ClassKey, Group, Roster, rows_by_class, series_by_class
from loadplan_assets.libraries.class_simulation.rows import Block, kept, long_table
from loadplan_assets.libraries.class_simulation.simulation import Simulation
from loadplan_assets.libraries.class_simulation.sources import Sources
from loadplan_assets.libraries.class_simulation.x_variables import x_variables
from loadplan_assets.libraries.regression import Variables
from loadplan_assets.libraries.regression.variables import columns_on, month_numbers, month_text
from loadplan_schemas.findings import Findings


def calendar_cases(roster: Roster, sources: Sources, frozen_sae: pd.DataFrame) -> Callable[[ClassKey], Variables]:
    """Gives a class's calendar-month variables in every case, that of frozen efficiency among them."""
    frozen_rows, frozen_series = rows_by_class(frozen_sae), series_by_class(frozen_sae, sources.months)

    @cache
    def variables_for(key: ClassKey) -> Variables:
        variables = sources.variables(key, calendar=True)
        if key not in frozen_rows or not uses_sae(roster.group_of[key]):
            return in_cases(variables)
        frozen = x_variables(frozen_rows[key], sources.weather(key, calendar=True))
        return in_cases(variables, frozen_series[key] | columns_on(frozen, sources.months))

    return variables_for


def predictions(billed: Simulation, calendar: Simulation) -> pd.DataFrame:
    """`calendar` holds all the cases."""
    models, blocks = billed.models, []
    months, ahead = models.actuals.months, models.actuals.ahead
    for group in models.roster.groups:
        covariance = _sales_covariance(billed, group)
        for key in group.members:
            cases = by_case(calendar.of_class(key, "sales"))
            columns = {
                "billed_mwh": billed.of_class(key, "sales"),
                "customers": billed.of_class(key, "customers"),
                "embedded_savings_mwh": cases["frozen"],
                **weather_parts(cases["whole"], cases),
            }
            share = models.share(key, "sales")[ahead]
            deviations = _deviations(covariance * np.outer(share, share), months[ahead])
            blocks.append((key, months[ahead], {**kept(key, months, columns, ahead)[2], **deviations}))
    return long_table(("company", "class"), blocks)


def term_contributions(billed: Simulation) -> pd.DataFrame:
    models = billed.models
    blocks: list[Block] = []
    for group in models.roster.groups:
        for quantity in group.models:
            if model := models.fitted.get(group.model_name(quantity)):
                parts = model.contributions(billed.variables(group, quantity))
                months = month_numbers(parts.index)
                for term, values in zip(parts.columns, parts.to_numpy().T, strict=True):
                    labels = (model.equation.name, term)
                    blocks.append(
                        kept(
                            labels,
                            months,
                            {"contribution": values},
                            (months > models.actuals.origin) & ~np.isnan(values),
                        )
                    )
    return long_table(("model", "term"), blocks)


def report_negatives(billed: Simulation, findings: Findings) -> None:
    actuals = billed.models.actuals
    for group in billed.models.roster.groups:
        for quantity in group.models:
            below = actuals.months[actuals.ahead & (billed.unbounded(group, quantity) < -1e-6)]
            if len(below):
                findings.warn(
                    "negative_forecast",
                    f"The model {group.model_name(quantity)} falls below zero in {len(below)} months from "
                    f"{month_text(below[0])}, which are set to zero. The likely cause is a falling linear "
                    'trend. Under [classes], use damped_trend or form = "log".',
                    "study.toml",
                )


def _sales_covariance(billed: Simulation, group: Group) -> np.ndarray:
    """To first order, with the errors in use and in customers independent."""
    if not group.settings.use:
        return _covariance(billed, group, "sales")
    actuals = billed.models.actuals
    use, customers = (billed.of_group(group, name)[actuals.ahead] for name in ("use", "customers"))
    through_use = _covariance(billed, group, "use") * np.outer(customers, customers)
    return (through_use + _covariance(billed, group, "customers") * np.outer(use, use)) / USE_UNITS[actuals.fuel] ** 2


def _covariance(billed: Simulation, group: Group, quantity: str) -> np.ndarray:
    """A supplied forecast is taken as it is given."""
    horizon, model = billed.models.actuals.ahead.sum(), billed.models.fitted.get(group.model_name(quantity))
    if model is None:
        return np.zeros((horizon, horizon))
    return model.error_covariance(billed.variables(group, quantity))[-horizon:, -horizon:]


def _deviations(covariance: np.ndarray, months: np.ndarray) -> dict[str, np.ndarray]:
    year = months // 12 - months[0] // 12
    yearly = np.bincount(year, (covariance * np.equal.outer(year, year)).sum(axis=1))
    return {
        "deviation_mwh": np.sqrt(covariance.diagonal().clip(0)),
        "year_deviation_mwh": np.sqrt(yearly.clip(0))[year],
    }
