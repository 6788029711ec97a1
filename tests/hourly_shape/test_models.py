"""Each hourly method recovers a synthetic truth."""

import numpy as np
import pandas as pd
import pytest

from loadplan_assets.hourly_shape.fitting import Sample
from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.calendar.timeline import hours_between
from loadplan_assets.libraries.hourly_model import class_shapes, lagged, peaks, splines
from loadplan_schemas.findings import Findings

US, NERC = Calendar("US"), Calendar("NERC")
ZONE = "America/Phoenix"
DAY = np.cos(2 * np.pi * (np.arange(24) - 16) / 24)


def weather(first, last, seed):
    clock = Clock(hours_between(pd.Timestamp(first, 1, 1), pd.Timestamp(last, 12, 1), ZONE), ZONE)
    noise = np.random.default_rng(seed).normal(0, 7, len(clock.days))
    daily = 55 - 22 * np.cos(2 * np.pi * (clock.days.day_of_year.to_numpy() - 20) / 365) + noise
    hourly = np.interp(np.arange(len(daily) * 24), np.arange(len(daily)) * 24 + 12, daily)
    return clock, hourly.reshape(-1, 24) + 9 * DAY


def true_load(clock, temperature):
    closed = US.day_types(clock.days)[:, None] > 0
    felt = pd.Series(temperature.ravel()).ewm(span=9).mean().to_numpy().reshape(-1, 24)
    return 500 + 80 * DAY - 50 * closed + 4 * np.maximum(55 - felt, 0) + 11 * np.maximum(felt - 68, 0)


def fit_splines(clock, temperature, load):
    return splines.fit(clock, temperature, load, US, Sample(clock, temperature, load).years_back)


def test_smoothing_is_an_exponential_mean():
    temperature = weather(2020, 2020, 0)[1]
    series = pd.Series(np.r_[temperature[0].mean(), temperature.ravel()])
    expected = series.ewm(alpha=1 - np.exp(-1 / 24), adjust=False).mean()[1:]
    np.testing.assert_allclose(splines.smoothed(temperature, 24).ravel(), expected, atol=1e-4)


def test_splines_forecast_new_weather_at_the_latest_level_despite_an_outage():
    clock, temperature = weather(2017, 2020, 1)
    load = true_load(clock, temperature) + np.random.default_rng(2).normal(0, 8, temperature.shape)
    load[:500] -= 40
    load[1280:1284] *= 0.5
    load[700:730] = np.nan
    coefficients, _ = fit_splines(clock, temperature, load)
    future = weather(2021, 2021, 3)
    errors = splines.predict(coefficients, *future, US) / true_load(*future) - 1
    assert np.abs(errors).mean() < 0.01
    assert abs(errors.mean()) < 0.005
    assert np.abs(errors[future[0].days == "2021-11-25"]).mean() < 0.02


def test_splines_stay_sensible_beyond_the_weather_of_history():
    clock, temperature = weather(2019, 2020, 1)
    coefficients, _ = fit_splines(clock, temperature, true_load(clock, temperature))
    for shift in (-15, 15):
        predicted = splines.predict(coefficients, clock, temperature + shift, US)
        assert predicted.max() == pytest.approx(true_load(clock, temperature + shift).max(), rel=0.07)


def by_recursion(drive, first, later, start):
    load = [start] * 4
    for hour, value in enumerate(drive.ravel()):
        load.append(value + first[hour % 24] * load[-1] + later[hour % 24] * sum(load[-4:-1]) / 3)
    return np.reshape(load[4:], (-1, 24))


def test_simulation_matches_the_recursion_written_out():
    rng = np.random.default_rng(4)
    drive, lags = rng.uniform(50, 90, (20, 24)), rng.uniform([0.6, -0.2], [0.9, 0.1], (24, 2))
    expected = by_recursion(drive, *lags.T, start=0)
    np.testing.assert_allclose(lagged.simulate(drive, lags)[7:], expected[7:], rtol=1e-8)


def lagged_truth(first, later):
    clock, temperature = weather(2015, 2020, 5)
    errors = np.random.default_rng(6).normal(0, 5, temperature.shape)
    for day in range(1, len(errors)):
        errors[day] += 0.4 * errors[day - 1]
    drive = 200 + 15 * DAY - 3 * temperature + 0.026 * temperature**2 - 12 * NERC.is_holiday(clock.days)[:, None]
    load, expected = (by_recursion(drive + noise, [first] * 24, [later] * 24, 500) for noise in (errors, 0))
    findings, years_back = Findings(), Sample(clock, temperature, load).years_back
    table, _ = lagged.fit(clock, temperature, load, NERC, years_back, findings)
    return table, lagged.predict(table, clock, temperature, NERC, clock.days[-1]), expected, findings


def test_lagged_regression_recovers_its_coefficients():
    table, simulated, expected, findings = lagged_truth(0.9, -0.15)
    means = table.groupby("term")["coefficient"].mean()
    assert means[[lagged.LAG_1, lagged.LAGS_2_TO_4, lagged.AR_1]].tolist() == pytest.approx([0.9, -0.15, 0.4], abs=0.02)
    assert means["holiday"] == pytest.approx(-12, abs=1)
    assert means["Jul × T²"] == pytest.approx(0.026, abs=0.002)
    assert np.abs(simulated / expected - 1)[2:].mean() < 0.01
    assert not findings


def test_lags_that_would_drift_are_damped():
    table, simulated, _, findings = lagged_truth(1.0, 0.0)
    lags = [table.loc[table["term"] == name, "coefficient"] for name in (lagged.LAG_1, lagged.LAGS_2_TO_4)]
    assert [finding.code for finding in findings] == ["hourly_lags_damped"]
    assert lagged.persistence(np.column_stack(lags)) <= 0.9
    assert np.isfinite(simulated).all()


def test_one_year_of_load_is_fitted_with_no_trend():
    clock, temperature = weather(2020, 2020, 7)
    sample = Sample(clock, temperature, true_load(clock, temperature))
    table, _ = lagged.fit(clock, temperature, sample.load, NERC, sample.years_back, Findings())
    assert not table.loc[table["term"] == "trend", "coefficient"].any()


def test_the_last_error_dies_away():
    table = lagged_truth(0.9, -0.15)[0]
    future, last = weather(2021, 2021, 7), pd.Timestamp("2020-12-31")
    loads = []
    for error in (0, 10):
        table.loc[table["term"] == lagged.LAST_ERROR, "coefficient"] = error
        loads.append(lagged.predict(table, *future, NERC, last))
    carried = loads[1] - loads[0]
    assert carried[0, 0] == pytest.approx(10 * 0.4, abs=0.6)
    assert np.abs(carried[30:]).max() < 1e-6


def test_class_shapes_recover_profiles_and_slopes():
    clock, temperature = weather(2019, 2020, 8)
    types, mean = NERC.day_types(clock.days), temperature.mean(axis=1)
    daily = np.array([100, 90, 80])[types] + 2 * np.maximum(60 - mean, 0) + 5 * np.maximum(mean - 65, 0)
    load = daily[:, None] * (1 + np.array([0.3, 0.2, 0.1])[types, None] * DAY)
    profiles, models = class_shapes.fit(clock, temperature, load, NERC)
    np.testing.assert_allclose(models[list(class_shapes.TERMS)], [[100, 90, 80, 2, 5]] * 12)
    np.testing.assert_allclose(profiles.query("hour_ending == 17")["ratio"], [1.3, 1.2, 1.1] * 12)
    predicted = class_shapes.predict(profiles, models, clock, temperature, NERC)
    np.testing.assert_allclose(predicted[:, 4:20], load[:, 4:20])


def test_the_allowance_is_the_mean_excess_of_actual_peaks():
    clock, temperature = weather(2019, 2020, 9)
    fitted = clock.hourly(true_load(clock, temperature))
    load = fitted * np.where(clock.days.year == 2019, 1.02, 1.04)[clock.day]
    table = peaks.allowances(pd.DataFrame({"hour_start_utc": clock.hours, "load_mw": load, "fitted_mw": fitted}), ZONE)
    np.testing.assert_allclose(table["allowance"], 1.03)
    np.testing.assert_allclose(table["deviation"], 0.01, rtol=0.05)


def test_noise_adds_more_to_the_peak_of_a_month_with_many_high_days():
    """January has one high day, and February 28 alike. The truth is simulated, with daily noise of 2%."""
    clock = Clock(pd.date_range("2021-01-01", "2021-02-28 23:00", freq="h", tz="UTC"), "UTC")
    days = np.r_[100, [80.0] * 30, [100.0] * 28]
    noisy = days * (1 + 0.02 * np.random.default_rng(0).gumbel(-np.euler_gamma, size=(4000, 59)))
    truth = [month.max(axis=1).mean() / 100 for month in np.split(noisy, [31], axis=1)]
    assert peaks.rivals(days.repeat(24), clock) == pytest.approx(truth, abs=0.002)
    usual = pd.DataFrame({"rivals": [1.02] * 12})
    assert peaks.unusual_rivals(days.repeat(24), clock, usual)[0] == pytest.approx(1 / 1.02, abs=1e-4)
