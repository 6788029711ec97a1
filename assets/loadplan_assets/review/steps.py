"""Review checks and the budget variance."""

from typing import Annotated

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, MadeBy, step
from loadplan_assets.libraries.calendar.timeline import history_months
from loadplan_assets.libraries.class_simulation.fitted import PastModels, PastSources
from loadplan_assets.libraries.peak_days.scenario import ScenarioWeather
from loadplan_assets.libraries.peak_days.variables import periods_a_day
from loadplan_assets.review import against_history, checks, of_models, of_system, years
from loadplan_assets.review.variance import budget_months, split_variance, unmatched_classes
from loadplan_assets.review.verdicts import Row, review_table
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


def _first_year(
    days: ScenarioWeather,
    normalized_sales: Frame,
    normalized_energy: Frame,
    normalized_peaks: Frame,
    energy_forecast: Frame,
    seasonal_peaks: Frame,
) -> list[Row]:
    """System energy and peaks against their normalized history, where the forecast's weather is normal too."""
    if days.given.any():
        return []
    growth = years.median_growth(years.past_years(years.by_class(normalized_sales, "normalized_mwh"))[years.TOTAL]) or 0
    name = "sendout" if days.fuel == "gas" else "system energy"
    # A peak may move at the usual pace only in the direction that energy does.
    change = energy_forecast["energy_mwh"].head(12).sum() - normalized_energy["normalized_mwh"].tail(12).sum()
    follows = len(normalized_energy) < 12 or change * growth > 0
    return [
        *of_system.first_year_energy(normalized_energy, energy_forecast, growth, name),
        *of_system.first_year_peaks(normalized_peaks, seasonal_peaks, growth * follows),
    ]


def _peak_trends(
    days: ScenarioWeather,
    normalized_peaks: Frame,
    normalized_energy: Frame,
    seasonal_peaks: Frame,
    energy_forecast: Frame,
) -> list[Row]:
    rows = of_system.peak_against_energy(normalized_peaks, normalized_energy, seasonal_peaks, energy_forecast)
    return [] if days.given.any() else list(rows)


def _gross_system(
    system_energy: Frame, peak_history: Frame, gross_energy: Frame, gross_peak: Frame, history_span: Frame
) -> tuple[Frame, Frame]:
    """Gross energy and peak by month, in history and in the forecast."""
    past = of_system.by_month(system_energy, peak_history, history_months(history_span))
    return past, of_system.by_month(gross_energy, gross_peak, pd.DatetimeIndex(gross_energy["month"]))


@step(
    FORECAST_REVIEW,
    serves="forecast_review",
    per_scenario=True,
    checks=[Check(FORECAST_REVIEW, check, blocking=False) for check in checks.OF_FORECAST],
)
def forecast_review(
    first_year: Annotated[list[Row], MadeBy(_first_year)],
    peak_trends: Annotated[list[Row], MadeBy(_peak_trends)],
    system: Annotated[tuple[Frame, Frame], MadeBy(_gross_system)],
    sales_forecast: Frame,
    class_forecast: Frame,
    normalized_sales: Frame,
    vintage_sales: Frame,
    fuel: Fuel,
) -> Frame:
    forecast = years.by_class(sales_forecast, "billed_mwh")
    past = years.past_years(years.by_class(normalized_sales, "normalized_mwh"))
    coming, gross = years.coming_years(forecast), years.coming_years(years.by_class(class_forecast, "billed_mwh"))
    first = forecast.index[0]
    return review_table(
        first_year_level=[*against_history.first_year_level(past, coming), *first_year],
        monthly_distribution=against_history.monthly_distribution(past, coming, first.month),
        peak_month=[*against_history.peak_month(past, coming, first.month), *of_system.system_peak_month(*system)],
        growth=[
            *against_history.growth(past, coming, gross, first.year),
            *against_history.steady_growth(gross, first.year),
        ],
        load_factor=[*of_system.load_factor(*system, periods_a_day(fuel)), *peak_trends],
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
