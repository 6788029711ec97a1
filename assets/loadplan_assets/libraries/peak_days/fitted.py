"""The fitted peak regression, as the one value that steps take."""

from typing import Annotated

from pandas import DataFrame as Frame

from loadplan_assets.declare import MadeBy
from loadplan_assets.libraries.regression import FittedModel, restore
from loadplan_schemas.findings import StudyError, refusal

MODEL = "peak"


def wrong(problem: str) -> StudyError:
    return refusal("peak_setting", f"study.toml, {problem}", "study.toml")


def _peak_regression(
    peak_model_coefficients: Frame,
    peak_model_statistics: Frame,
    peak_model_design: Frame,
    peak_model_fit: Frame,
    peak_model_covariance: Frame,
) -> FittedModel | None:
    tables = peak_model_coefficients, peak_model_statistics, peak_model_design, peak_model_fit, peak_model_covariance
    return restore(*tables).get(MODEL)


PeakRegression = Annotated[FittedModel | None, MadeBy(_peak_regression)]
"""None where the peak is read from the hours, or not forecast."""
