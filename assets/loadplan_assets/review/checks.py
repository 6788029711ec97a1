"""The review's asset checks. Their docstrings are shown in the UI."""

import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.review.verdicts import verdict

VARIANCE_PARTS = ["weather_mwh", "billing_days_mwh", "customers_mwh", "use_per_customer_mwh"]


def first_year_level(forecast_review: pd.DataFrame) -> Verdict:
    """The first forecast year is near weather-normalized history, in sales, energy and peak."""
    return verdict(forecast_review, "first_year_level")


def monthly_distribution(forecast_review: pd.DataFrame) -> Verdict:
    """Each month has about the share of the year that it has had."""
    return verdict(forecast_review, "monthly_distribution")


def peak_month(forecast_review: pd.DataFrame) -> Verdict:
    """Sales and the system peak are highest in a month in which they have been."""
    return verdict(forecast_review, "peak_month")


def growth(forecast_review: pd.DataFrame) -> Verdict:
    """Growth is near history's throughout the forecast, and does not quicken sharply."""
    return verdict(forecast_review, "growth")


def load_factor(forecast_review: pd.DataFrame) -> Verdict:
    """The load factor starts near history's, and follows any plain trend that a season's has had."""
    return verdict(forecast_review, "load_factor")


def vintage_change(forecast_review: pd.DataFrame) -> Verdict:
    """Sales are near those of the latest frozen vintage."""
    return verdict(forecast_review, "vintage_change")


def coefficient_signs(model_review: pd.DataFrame) -> Verdict:
    """Weather and the economy raise use, and price lowers it."""
    return verdict(model_review, "coefficient_signs")


def sae_coefficients(model_review: pd.DataFrame) -> Verdict:
    """SAE coefficients are not far from 1."""
    return verdict(model_review, "sae_coefficients")


def residual_autocorrelation(model_review: pd.DataFrame) -> Verdict:
    """Residuals are not strongly autocorrelated."""
    return verdict(model_review, "residual_autocorrelation")


def parts_sum_to_variance(budget_variance: pd.DataFrame) -> Verdict:
    """Weather, billing days, customers and use per customer sum to actual less budget."""
    explained = budget_variance["budget_mwh"] + budget_variance[VARIANCE_PARTS].sum(axis=1)
    gaps = (explained - budget_variance["actual_mwh"]).abs() / budget_variance["actual_mwh"].abs().clip(lower=1)
    gap = max(gaps, default=0)
    return Verdict(gap < 1e-9, f"The largest gap is {gap:.1e} of the month's sales.")


OF_FORECAST = (first_year_level, monthly_distribution, peak_month, growth, load_factor, vintage_change)
OF_MODELS = (coefficient_signs, sae_coefficients, residual_autocorrelation)
