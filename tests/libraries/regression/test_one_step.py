"""One-step-ahead statistics, against a Kalman filter written out by hand."""

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.libraries.regression import fit, store
from loadplan_schemas.settings.model import ModelSettings

MONTHS = pd.date_range("2010-01", periods=90, freq="MS")
ACTUAL = pd.Series(100 + np.random.default_rng(1).normal(0, 1, 90).cumsum(), MONTHS)


def statistics(**settings):
    model = fit("m", ModelSettings(**settings), ACTUAL, pd.DataFrame({"x": 1.0}, MONTHS))
    return model, store([model])[1].iloc[0]


def test_a_wandering_level_is_judged_on_earlier_months_alone():
    model, row = statistics(level_drift=2)
    level, variance, misses = model.coefficients["constant"], 0.0, []
    for value in ACTUAL:
        misses.append(value - level)
        gain = (variance + 2) / (variance + 3)
        level, variance = level + gain * misses[-1], (variance + 2) * (1 - gain)
    assert row["one_step_mape"] == pytest.approx(100 * np.mean(np.abs(misses) / ACTUAL))
    assert row["one_step_r_squared"] == pytest.approx(1 - np.mean(np.square(misses)) / ACTUAL.var(ddof=0))
    assert row["one_step_mape"] > 2 * row["mape"]


def test_with_no_moving_level_they_are_the_usual_figures():
    _, row = statistics(ar=1, half_life=24)
    assert [row["one_step_mape"], row["one_step_r_squared"]] == pytest.approx([row["mape"], row["r_squared"]])
