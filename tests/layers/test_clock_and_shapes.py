import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadplan_assets.libraries.calendar.periods import clock_for
from loadplan_assets.libraries.calendar.sun import clear_sky, sun_height
from loadplan_assets.libraries.loads import shapes, solar
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.layer_kinds import SolarSettings

LEAP_YEAR = pd.date_range("2024-01-01", "2024-12-01", freq="MS")


def row_at(zone, local):
    clock = clock_for(LEAP_YEAR, zone)
    return clock.hour_of_year[clock.starts.get_loc(pd.Timestamp(local, tz=zone))]


@pytest.mark.parametrize(
    ("zone", "local", "day", "hour"),
    [
        ("America/New_York", "2024-01-02 12:00", 1, 12),
        ("America/New_York", "2024-02-29 12:00", 58, 12),
        ("America/New_York", "2024-03-01 12:00", 59, 12),
        ("America/New_York", "2024-07-01 13:00", 181, 12),
        ("America/New_York", "2024-12-31 23:00", 364, 23),
        ("America/Phoenix", "2024-07-01 13:00", 181, 13),
        ("Australia/Sydney", "2024-01-02 13:00", 1, 12),
        ("Australia/Sydney", "2024-01-01 00:00", 364, 23),
        ("Europe/Dublin", "2024-07-01 13:00", 181, 12),
    ],
)
def test_shapes_are_read_in_standard_time_on_365_days(zone, local, day, hour):
    assert row_at(zone, local) == day * 24 + hour


def test_months_hold_their_clock_changes():
    assert list(clock_for(LEAP_YEAR, "America/New_York").periods[[1, 2, 10]]) == [696, 743, 721]
    assert list(clock_for(LEAP_YEAR, "America/New_York", "gas").periods[:3]) == [31, 29, 31]


@given(st.lists(st.floats(-1e6, 1e6), min_size=12, max_size=12), st.integers(0, 99))
def test_spreading_keeps_each_months_energy(energy, seed):
    clock = clock_for(LEAP_YEAR, "Europe/London")
    weights = np.random.default_rng(seed).random(len(clock.month)) * (clock.month != seed % 12)
    spread = pd.Series(clock.spread(np.array(energy), weights), clock.starts.tz_convert("Europe/London"))
    assert spread.groupby(spread.index.month).sum().to_numpy() == pytest.approx(energy, abs=1e-5)


def test_the_noon_sun_stands_at_its_known_height():
    solstice_noon = 171 * 24 + 12
    assert np.degrees(np.arcsin(sun_height(44, 12.5)[solstice_noon])) == pytest.approx(90 - 44 + 23.44, abs=0.2)


@pytest.mark.parametrize(("latitude", "brighter", "darker"), [(44, 5, 11), (-35, 11, 5)])
def test_a_computed_solar_shape_follows_the_hemisphere(latitude, brighter, darker):
    settings = SolarSettings(latitude=latitude, capacity_factor=0.14)
    days = solar.output_shape(pd.DataFrame(), settings, "UTC", Findings()).reshape(365, 24)
    months = np.bincount(shapes.MONTH_OF_DAY, days.sum(axis=1))
    assert days.mean() == pytest.approx(0.14)
    assert months[brighter] > 1.5 * months[darker]
    assert not days[:, :4].any() and not days[:, 21:].any()


def test_a_longitude_west_of_the_zones_meridian_delays_noon():
    settings = SolarSettings(latitude=42, longitude=-85)
    hours = solar.output_shape(pd.DataFrame(), settings, "America/Detroit", Findings()).reshape(365, 24).sum(axis=0)
    assert np.average(np.arange(24) + 0.5, weights=hours) == pytest.approx(12 + 10 / 15, abs=0.05)


def test_smoothing_keeps_months_and_nights():
    cloudy = clear_sky(40, 12) * np.repeat(np.random.default_rng(0).random(365), 24)
    smooth, month = shapes.without_clouds(cloudy), np.repeat(shapes.MONTH_OF_DAY, 24)
    assert np.bincount(month, smooth) == pytest.approx(np.bincount(month, cloudy))
    assert np.diff(smooth[12::24]).std() < np.diff(cloudy[12::24]).std() / 4
    assert not smooth[::24].any()


@pytest.mark.parametrize(
    ("values", "settings", "words"),
    [
        (np.full(8760, 16.0), {}, "averages 16"),
        (np.full(8000, 0.2), {}, "no value for 760 hours"),
        (np.full(8760, -0.2), {}, "positive"),
        (np.full(8760, 0.2), {"shape": "solr"}, 'Did you mean "solar"'),
    ],
)
def test_a_wrong_solar_shape_is_refused(values, settings, words):
    table = pd.DataFrame({"hour_of_year": np.arange(len(values)) + 1, "solar": values})
    with pytest.raises(StudyError, match=words):
        solar.output_shape(table, SolarSettings(**settings), "UTC", Findings())
