import numpy as np
import pandas as pd
import pytest
from tests.weather.cases import dates, filled, from_means, readings


def two_stations():
    """b is a, plus 6 degrees in midwinter and 2 in midsummer."""
    a = readings("2012-01-01", "2022-12-31")
    offset = 4 + 2 * np.cos(2 * np.pi * a["date"].dt.day_of_year / 365)
    return a, a.assign(station="b", **{name: a[name] + offset for name in ("tavg", "tmax", "tmin")})


def test_a_gap_takes_the_other_station_and_the_seasonal_offset():
    a, b = two_stations()
    lost = b["date"].dt.year == 2016
    table, findings = filled(pd.concat([a, b[~lost]]))
    fills = table[table["filled_from"] != ""]
    assert set(zip(fills["station"], fills["filled_from"], strict=True)) == {("b", "a")}
    np.testing.assert_allclose(fills[["tavg", "tmax", "tmin"]], b.loc[lost, ["tavg", "tmax", "tmin"]], atol=0.15)
    assert [finding.code for finding in findings] == ["weather_filled_from_station"]
    assert "366 days" in findings[0].message


def test_the_station_that_tracks_best_lends_first():
    a, b = two_stations()
    unrelated = readings("2012-01-01", "2022-12-31", seed=9, station="0")
    table, _ = filled(pd.concat([unrelated, a, b.drop(index=100)]))
    assert set(table["filled_from"]) == {"", "a"}


def test_stations_that_never_overlap_differ_by_their_seasonal_means():
    a, b = two_stations()
    table, _ = filled(pd.concat([a[a["date"] < "2017"], b[b["date"] >= "2017"]]))
    assert table.loc[table["station"] == "b", "tavg"].mean() == pytest.approx(b["tavg"].mean(), abs=0.5)


def test_weather_after_the_origin_shapes_no_fill():
    a, b = two_stations()
    weather = pd.concat([a.drop(index=range(50, 60)), b.drop(index=range(55, 400))])
    hotter = weather.assign(tavg=weather["tavg"] + 30 * ((weather["date"] >= "2022") & (weather["station"] == "b")))
    before, after = (filled(table)[0].query("date < '2022'") for table in (weather, hotter))
    pd.testing.assert_frame_equal(before, after)


def test_a_day_that_no_station_has_is_normal():
    days = dates("2018-01-01", "2021-12-31")
    tavg = pd.Series(np.where(days.month == 7, 70.0, 40.0), days).drop(pd.Timestamp("2020-07-15"))
    table, findings = filled(from_means(tavg))
    day = table.set_index("date").loc["2020-07-15"]
    assert (day["tavg"], day["tmax"], day["filled_from"]) == (70, 79, "normals")
    assert findings[0].code == "weather_filled_from_normals"


def test_weather_that_ends_before_sales_is_filled_and_the_months_named():
    table, findings = filled(readings(last="2021-09-30"))
    assert table["date"].max() == pd.Timestamp("2021-12-31")
    assert "3 of the months of sales, from 2021-10 to 2021-12" in findings[0].message
