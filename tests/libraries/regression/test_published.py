"""Figures printed in Riverside Public Utilities' 2011 forecast, and in Itron's forecast for Yukon Energy."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.libraries.regression import fit
from loadplan_assets.libraries.regression.statistics import information_criteria
from loadplan_schemas.settings.model import ModelSettings

MONTHS = pd.date_range("2009-01", "2011-12", freq="MS")
NORMAL_WEATHER = {
    "cdd_65": [1.6, 2.2, 7.4, 26.8, 88.7, 212.1, 340.8, 362.4, 243.7, 93.0, 14.6, 2.7],
    "hdd_55": [98.3, 66.8, 41.4, 14.4, 2.1, 0.1, 0.0, 0.0, 0.1, 2.7, 27.4, 77.1],
    "max_cd3_65": [1.4, 2.0, 5.4, 13.9, 28.2, 45.5, 57.0, 59.8, 50.2, 30.9, 10.4, 2.5],
    "max_hd_55": [11.6, 9.9, 7.9, 4.6, 1.1, 0.1, 0.0, 0.0, 0.0, 1.3, 6.7, 10.4],
}
VARIABLES = pd.DataFrame({name: row * 3 for name, row in NORMAL_WEATHER.items()}, MONTHS).assign(
    pcpi=29.574, emp=15.2256
)
COOLING, HEATING = "(cdd(65) + lag(cdd(65))) / 2", "(hdd(55) + lag(hdd(55))) / 2"
WAVES = ["sin(1)", "cos(1)", "sin(2)", "cos(2)", "sin(3)", "cos(3)"]


def printed_model(terms, coefficients, waves, variance=()):
    """Every coefficient is imposed, so the history that it is fitted to plays no part."""
    fixed = dict(zip(["constant", *terms], coefficients, strict=True)) | dict(zip(WAVES, waves, strict=False))
    fixed |= {f"variance({wave})": value for wave, value in zip(WAVES, variance, strict=False)}
    terms = [*terms, f"fourier({len(waves) // 2})"]
    settings = ModelSettings(terms=terms, fixed=fixed, variance_harmonics=len(variance) // 2)
    return fit("printed", settings, pd.Series(1.0, MONTHS[:24]), VARIABLES)


def load_model():
    terms = ["pcpi", "emp", "weekdays", "weekend_days", "cdd(65)", "hdd(55)"]
    coefficients = [-147.3160, 2.6716, 4.4894, 5.3375, 4.9463, 0.1698, 0.0475]
    return printed_model(terms, coefficients, [-4.4689, -7.2618, 2.1398, 2.4448], [-0.2184, -0.5233])


def peak_model():
    terms = ["pcpi", "emp", "cdd(65)", "max_cd3(65)", "max_hd(55)"]
    coefficients = [123.3610, 3.8610, 3.7946, 0.1452, 2.8042, 1.4964]
    waves = [-19.9081, -32.1605, 5.9068, -3.1017, 4.3602, 7.9161]
    return printed_model(terms, coefficients, waves, [-0.7667, -0.3409, -1.0763, -0.2331])


def year_2011(model):
    return model.predict(VARIABLES).loc["2011"].to_numpy()


def test_system_loads():
    printed = [161.55, 143.75, 158.35, 156.26, 176.98, 199.97, 230.84, 234.37, 203.58, 176.77, 156.70, 161.29]
    assert year_2011(load_model()) == pytest.approx(printed, abs=0.03)


def test_system_peaks():
    printed = [289.6, 282.6, 292.7, 336.4, 400.4, 471.6, 532.5, 560.9, 513.4, 405.5, 313.4, 289.2]
    assert year_2011(peak_model()) == pytest.approx(printed, abs=0.1)


def test_residential_sales_from_february():
    terms = ["lag(emp)", COOLING, HEATING, "pattern(dec=1, jan=1.5)"]
    model = printed_model(terms, [20.4563, 1.5273, 0.0969, 0.0522, 9.5376], [-3.7611, -4.5433, 3.9835, -2.5410])
    printed = [46.32, 46.39, 44.58, 46.31, 57.57, 75.66, 87.64, 82.09, 62.77, 45.18, 49.21]
    assert year_2011(model)[1:] == pytest.approx(printed, abs=0.02)


def test_other_sales():
    model = printed_model([COOLING, "month(2009-01)"], [2.6413, 0.0006, 0.5495], [-0.1555, 0.1249])
    printed = [2.72, 2.62, 2.53, 2.47, 2.48, 2.57, 2.73, 2.87, 2.94, 2.93, 2.87, 2.81]
    assert year_2011(model) == pytest.approx(printed, abs=0.02)


@pytest.mark.parametrize(
    ("printed", "root_mse", "extremes", "within"),
    [(load_model, 3.00167, [2.27, 3.98], 0.005), (peak_model, 14.50294, [5.7, 29.1], 0.05)],
)
def test_monthly_root_mse(printed, root_mse, extremes, within):
    model = printed()
    model = replace(model, estimate=replace(model.estimate, variance=root_mse**2))
    for deviation in (model.residual_deviation(MONTHS[-12:]), np.sqrt(model.error_covariance(VARIABLES).diagonal())):
        assert [deviation.min(), deviation.max()] == pytest.approx(extremes, abs=within)


@pytest.mark.parametrize(
    ("n", "k", "sse", "printed"),
    [(117, 11, 76_330.61, [6.669, 6.928, -545.13, 720.1]), (116, 3, 189_190.68, [7.449, 7.520, -593.62, 1674.25])],
)
def test_information_criteria(n, k, sse, printed):
    found = information_criteria(n, k, sse)
    found = [found[name] for name in ("aic", "bic", "log_likelihood", "mse")]
    assert (np.abs(np.subtract(found, printed)) <= [0.0005, 0.0005, 0.005, 0.005]).all()
