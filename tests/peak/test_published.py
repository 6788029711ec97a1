"""Riverside Public Utilities' 2011 peak model, from its printed coefficients and weather."""

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.libraries.regression.error_process import parameter_names
from loadplan_assets.peak.methods import fitted_model
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.peak import PeakSettings

COEFFICIENTS = {
    "constant": 123.3610,
    "income": 3.8610,
    "employment": 3.7946,
    "sum_cd": 0.1452,
    "max_cd3": 2.8042,
    "max_hd": 1.4964,
    "sin(1)": -19.9081,
    "cos(1)": -32.1605,
    "sin(2)": 5.9068,
    "cos(2)": -3.1017,
    "sin(3)": 4.3602,
    "cos(3)": 7.9161,
}
VARIANCE = [-0.7667, -0.3409, -1.0763, -0.2331]
ROOT_MSE = 14.50294
WEATHER = {
    "sum_cd": [1.6, 2.2, 7.4, 26.8, 88.7, 212.1, 340.8, 362.4, 243.7, 93.0, 14.6, 2.7],
    "max_cd3": [1.4, 2.0, 5.4, 13.9, 28.2, 45.5, 57.0, 59.8, 50.2, 30.9, 10.4, 2.5],
    "max_hd": [11.6, 9.9, 7.9, 4.6, 1.1, 0.1, 0.0, 0.0, 0.0, 1.3, 6.7, 10.4],
}
PEAKS = [289.6, 282.6, 292.7, 336.4, 400.4, 471.6, 532.5, 560.9, 513.4, 405.5, 313.4, 289.2]
YEAR_2011 = pd.date_range("2011-01", periods=12, freq="MS")


@pytest.fixture(scope="module")
def riverside():
    """The method's own equation, with the printed values imposed. The history only gives it months to start from."""
    months = pd.date_range("2009-01", "2011-12", freq="MS", name="month")
    weather = {name: np.tile(values, 3) for name, values in WEATHER.items()}
    variables = pd.DataFrame({"income": 29.574, "employment": 15.2256, **weather}, months)
    history = pd.DataFrame({"month": months[:24], "peak_mw": 400.0, "censored": False})
    variance = dict(zip(parameter_names(ModelSettings(variance_harmonics=2)), VARIANCE, strict=True))
    peak = PeakSettings(method="economic", fixed=COEFFICIENTS | variance)
    return fitted_model("economic", peak, history, variables, pd.DataFrame(), "F", Findings()), variables


def test_the_twelve_peaks_of_2011(riverside):
    model, variables = riverside
    assert model.predict(variables)[YEAR_2011].to_numpy() == pytest.approx(PEAKS, abs=0.1)


def test_monthly_root_mse_runs_from_5_7_to_29_1(riverside):
    model, _ = riverside
    deviation = model.residual_deviation(YEAR_2011) / np.sqrt(model.estimate.variance) * ROOT_MSE
    assert (deviation.min(), deviation.max()) == pytest.approx((5.7, 29.1), abs=0.05)
