import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadplan_assets.libraries.calendar.local_days import Clock
from loadplan_assets.libraries.calendar.timeline import hours_between
from loadplan_assets.libraries.hourly_model.calibration import calibrate, scale_to_energy
from loadplan_schemas.findings import StudyError


def year_of_hours(zone="America/New_York"):
    clock = Clock(hours_between(pd.Timestamp("2024-01-01"), pd.Timestamp("2024-12-01"), zone), zone)
    time = np.arange(len(clock.hours))
    weather = 12 * np.sin(time / 37) + 8 * np.sin(time / 101)
    return clock, 100 + 20 * np.cos(2 * np.pi * (clock.hour_of_day - 17) / 24) + weather


CLOCK, SHAPE = year_of_hours()
MONTHS = CLOCK.months


def by_local_month(load, clock):
    return pd.Series(load).groupby(clock.hours.tz_convert(clock.timezone).month)


@pytest.mark.parametrize(
    ("zone", "hours"),
    [
        ("America/New_York", {2: 696, 3: 743, 11: 721}),
        ("Australia/Sydney", {4: 721, 10: 743}),
        ("Asia/Kolkata", {3: 744, 11: 720}),
        ("America/Santiago", {4: 721, 9: 719}),
    ],
)
def test_months_have_their_clock_changes_and_leap_day(zone, hours):
    months = year_of_hours(zone)[0].months
    assert {month: months.hours[month - 1] for month in hours} == hours


def test_daylight_saving_follows_the_hemisphere():
    north, south = (year_of_hours(zone)[0].daylight_saving for zone in ("America/New_York", "Australia/Sydney"))
    assert (north[0], north[180], south[0], south[180]) == (0, 1, 1, 0)


@given(st.lists(st.floats(1, 1000), min_size=12, max_size=12), st.lists(st.floats(0.03, 1), min_size=12, max_size=12))
def test_any_possible_energy_and_peak_are_met(means, load_factors):
    energy, peak = np.array(means) * MONTHS.hours, np.array(means) / load_factors
    load = calibrate(SHAPE, MONTHS, energy, peak)
    np.testing.assert_allclose(by_local_month(load, CLOCK).sum(), energy, rtol=1e-10)
    np.testing.assert_allclose(by_local_month(load, CLOCK).max(), peak, rtol=1e-10)
    assert load.min() >= 0


def test_a_shape_that_already_fits_is_left_alone():
    np.testing.assert_allclose(calibrate(SHAPE, MONTHS, MONTHS.sums(SHAPE), MONTHS.peaks(SHAPE)), SHAPE, rtol=1e-9)


@pytest.mark.parametrize("change", [0.9, 1.03, 1.25])
def test_no_single_hour_is_stretched(change):
    load = calibrate(SHAPE, MONTHS, MONTHS.sums(SHAPE), MONTHS.peaks(SHAPE) * change)
    for (_, before), (_, after) in zip(by_local_month(SHAPE, CLOCK), by_local_month(load, CLOCK), strict=True):
        drops = [1 - hours.nlargest(5).iloc[-1] / hours.max() for hours in (before, after)]
        assert drops[1] < 3 * drops[0] + 0.005
        assert before.corr(after) > 0.98


def test_there_is_no_step_between_months():
    swing = np.resize([1.08, 0.92], 12)
    energy, peak = MONTHS.sums(SHAPE) * swing, MONTHS.peaks(SHAPE) * swing * np.resize([1.15, 0.95, 1.0], 12)
    for load in (scale_to_energy(SHAPE, MONTHS, energy), calibrate(SHAPE, MONTHS, energy, peak)):
        steps = np.diff(np.log(load / SHAPE))[MONTHS.starts[1:] - 1]
        assert np.abs(steps).max() < 0.01


def test_a_month_with_no_energy_has_no_load():
    used = np.arange(12) != 5
    load = calibrate(SHAPE, MONTHS, MONTHS.sums(SHAPE) * used, MONTHS.peaks(SHAPE) * used)
    np.testing.assert_allclose(MONTHS.sums(load), MONTHS.sums(SHAPE) * used)


@pytest.mark.parametrize(
    ("shape", "peak", "message"),
    [(SHAPE, 99, "2024-01.*below the month's mean"), (SHAPE, 1e6, "in one hour"), (SHAPE * 0 + 1, 150, "too flat")],
)
def test_impossible_pairs_are_refused(shape, peak, message):
    with pytest.raises(StudyError, match=message):
        calibrate(shape, MONTHS, 100.0 * MONTHS.hours, np.full(12, float(peak)))
