"""A synthetic load that follows a known blend of stations."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.companies.weather_mix import best_mix

SEEDS = {"own": 1, "next_door": 7, "far": 9}


@pytest.mark.parametrize("truth", [{"own": 0.7, "next_door": 0.3}, {"own": 1.0}])
def test_the_true_blend_is_found(truth):
    days = {name: studies.daily_weather("2019-01-01", seed=seed).set_index("date") for name, seed in SEEDS.items()}
    stations = pd.DataFrame({name: own.mean(axis=1) for name, own in days.items()})
    blend = stations[list(truth)] @ pd.Series(truth)
    felt = (0.8 * blend + 0.2 * blend.shift()).dropna()
    load = 100 + 2 * (felt - 65).clip(lower=0) + (55 - felt).clip(lower=0)
    load += np.random.default_rng(0).normal(0, 1, len(load))
    mix = best_mix(load, stations, pd.Series([1.0, 0, 0], list(SEEDS)))
    assert mix[mix > 0].to_dict() == pytest.approx(truth, abs=0.04)
