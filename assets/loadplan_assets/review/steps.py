"""Review checks and the budget variance."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, step
from loadplan_assets.libraries.class_simulation.fitted import PastModels, PastSources
from loadplan_assets.review import against_history, checks, of_models
from loadplan_assets.review.variance import budget_months, split_variance, unmatched_classes
from loadplan_assets.review.verdicts import review_table
from loadplan_schemas.columns import empty
from loadplan_schemas.tables.review import BUDGET_VARIANCE, FORECAST_REVIEW, MODEL_REVIEW
from loadplan_schemas.units import Fuel


@step(
    MODEL_REVIEW,
    serves="forecast_review",
    checks=[Check(MODEL_REVIEW, check, blocking=False) for check in checks.OF_MODELS],
)
def model_review(
    model_coefficients: Frame, model_statistics: Frame, energy_model_coefficients: Frame, peak_model_coefficients: Frame
) -> Frame:
    every_model = pd.concat([model_coefficients, energy_model_coefficients, peak_model_coefficients], ignore_index=True)
    return review_table(
        coefficient_signs=of_models.coefficient_signs(every_model),
        sae_coefficients=of_models.sae_coefficients(model_coefficients),
        residual_autocorrelation=of_models.residual_autocorrelation(model_statistics),
    )


@step(
    FORECAST_REVIEW,
    serves="forecast_review",
    per_scenario=True,
    checks=[Check(FORECAST_REVIEW, check, blocking=False) for check in checks.OF_FORECAST],
)
def forecast_review(
    sales_forecast: Frame,
    normalized_sales: Frame,
    gross_energy: Frame,
    gross_peak: Frame,
    system_energy: Frame,
    peak_history: Frame,
    vintage_sales: Frame,
    fuel: Fuel,
) -> Frame:
    forecast = against_history.by_class(sales_forecast, "billed_mwh")
    history = against_history.by_class(normalized_sales, "normalized_mwh")
    past, coming = against_history.past_years(history), against_history.coming_years(forecast)
    system_past = against_history.system_by_month(system_energy, peak_history, history.index)
    system_coming = against_history.system_by_month(gross_energy, gross_peak, forecast.index)
    first_month = forecast.index[0].month
    return review_table(
        first_year_level=against_history.first_year_level(past, coming),
        monthly_distribution=against_history.monthly_distribution(past, coming, first_month),
        peak_month=[
            *against_history.peak_month(past, coming, first_month),
            *against_history.system_peak_month(system_past, system_coming),
        ],
        growth=against_history.growth(past, coming),
        load_factor=against_history.load_factor(system_past, system_coming, 24 if fuel == "electric" else 1),
        vintage_change=against_history.vintage_change(forecast, vintage_sales),
    )


@step(BUDGET_VARIANCE, serves="budget_variance", checks=[Check(BUDGET_VARIANCE, checks.parts_sum_to_variance)])
def budget_variance(
    models: PastModels,
    sources: PastSources,
    vintage_sales: Frame,
    vintage_degree_days: Frame,
    gross_sales: Frame,
    normal_degree_days: Frame,
    input_read_schedule: Frame,
) -> Frame:
    budgets = vintage_sales[vintage_sales["month"].isin(gross_sales["month"])]
    if budgets.empty:
        return empty(BUDGET_VARIANCE)
    variances = []
    for name, budget in budgets.groupby("vintage"):
        assumed = vintage_degree_days[vintage_degree_days["vintage"] == name]
        months = budget_months(budget, assumed, normal_degree_days, models, sources)
        if input_read_schedule.empty:
            # Billing days then follow the estimated billing weight, and a change in an estimate is no variance.
            months["budget_days"] = months["days"] = 1.0
        parts = [unmatched_classes(budget, gross_sales), *([split_variance(months)] if len(months) else [])]
        variances.append(pd.concat(parts).assign(vintage=name))
    return pd.concat(variances)
