import numpy as np
import pandas as pd
import pytest
from tests.studies import daily_weather, write_study

from loadplan_assets.inputs.agreement import sales_coverage
from loadplan_schemas.findings import Findings, StudyError

WEATHER = daily_weather("2017-01-01", "2020-12-31")
CELSIUS = WEATHER.assign(tmax=(WEATHER["tmax"] - 32) / 1.8, tmin=(WEATHER["tmin"] - 32) / 1.8)
MEANS = (WEATHER["tmax"] + WEATHER["tmin"]) / 2


def test_a_unit_in_the_header_or_the_settings_is_converted(read):
    labelled = CELSIUS.set_axis(["Date", "Maximum Temperature (°C)", "Temp. min °C"], axis=1)
    assert read("weather", labelled)["tavg"].tolist() == pytest.approx(MEANS.tolist())
    assert read("weather", CELSIUS, unit="C")["tavg"].tolist() == pytest.approx(MEANS.tolist())
    assert read.findings == []


def test_the_wrong_unit_is_refused_either_way_round(read):
    assert "look like °C" in read.refused("weather", CELSIUS)["temperature_unit"]
    assert "look like °F" in read.refused("weather", WEATHER, degrees="C")["temperature_unit"]


def test_one_summer_in_the_other_unit_is_refused(read):
    mixed = WEATHER.mask(WEATHER["date"].between("2019-06-01", "2019-08-31"), CELSIUS)
    assert "from 2019-06 to 2019-08" in read.refused("weather", mixed)["temperature_unit"]


def test_a_cold_snap_and_an_arctic_climate_are_kept(read):
    cold = WEATHER.assign(tmax=WEATHER["tmax"] - 35, tmin=WEATHER["tmin"] - 35)
    snap = WEATHER.mask(WEATHER["date"].between("2019-01-01", "2019-01-31"), cold)
    assert [len(read("weather", table)) for table in (cold, snap)] == [1461, 1461]
    assert read.findings == []


def test_impossible_days_are_dropped_with_their_rows(read):
    table = WEATHER.copy()
    table.loc[10, ["tmax", "tmin"]], table.loc[20, "tmax"], table.loc[30, "tmin"] = (20, 40), 455, -99
    assert read("weather", table)["tavg"].count() == 1458
    assert (read.found("min_above_max").rows, read.found("impossible_temperature").rows) == ((12,), (22,))


def test_swapped_columns_and_other_frequencies_are_refused(read):
    assert "swapped" in read.refused("weather", WEATHER.set_axis(["date", "tmin", "tmax"], axis=1))["min_above_max"]
    assert "monthly" in read.refused("weather", WEATHER[WEATHER["date"].dt.day == 1])["wrong_frequency"]


def test_a_sparse_station_is_reported(read):
    read("weather", WEATHER.iloc[::2])
    assert "731 of the 1,461 days" in read.found("weather_sparse").message


def test_a_station_that_changed_its_id(read):
    old, new = WEATHER[:800].assign(station="A1"), WEATHER[700:].assign(station="B2")
    read("weather", old, new)
    assert 'rename = { a1 = "b2" }' in read.found("station_succeeded").message
    joined = read("weather", old, new, rename={"A1": "airport", "B2": "airport"})
    assert (joined["tavg"].tolist(), set(joined["station"])) == (MEANS.tolist(), {"airport"})


def test_files_are_years_of_one_station_or_else_stations(read):
    assert len(read("weather", ("2017.csv", WEATHER[:500]), ("2018.csv", WEATHER[365:]))) == 1461
    both = read("weather", ("Boston.csv", WEATHER), ("Worcester.csv", WEATHER.assign(tmin=WEATHER["tmin"] - 3)))
    assert set(both["station"]) == {"boston", "worcester"}


@pytest.mark.parametrize(
    ("days", "expected"),
    [
        (np.s_[:], []),
        (np.s_[:-3], [("warning", "weather_ends_early")]),
        (np.s_[:-40], [("error", "weather_ends_early")]),
        (np.s_[60:], [("warning", "weather_starts_late")]),
        (np.s_[400:], [("error", "weather_starts_late")]),
        (np.s_[::2], [("error", "weather_sparse")]),
    ],
)
def test_weather_must_cover_sales(days, expected):
    findings = Findings()
    sales_coverage(WEATHER[days].assign(station="a"), pd.Timestamp("2017-01-01"), pd.Timestamp("2020-12-31"), findings)
    assert [(finding.severity, finding.code) for finding in findings] == expected


def test_stations_across_and_degrees_in_the_cells(read):
    frame = read("weather", "date,Boston tavg,tavg_worcester\n2020-01-01,10°C,30°\n")
    assert frame[["station", "tavg"]].to_numpy().tolist() == [["boston", 50], ["worcester", 30]]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("dew_point,humidity,wind_speed", "50,65,22.37"),
        ("Dew Point Temp (°C),Rel Hum (%),Wind Spd (km/h)", "10,65,36"),
        ("dew_point_2m_mean (°F),relative_humidity,wind_speed_ms", "50,0.65,10"),
        ("DewPoint,RH,Avg Wind Speed (knots)", "50,65%,19.44"),
    ],
)
def test_dew_point_humidity_and_wind(read, headers, cells):
    daily = read("weather", f"date,tavg,{headers}\n2020-07-01,70,{cells}\n")
    hourly = read("hourly_weather", f"date,hour_ending,temperature,{headers}\n2020-07-01,1,70,{cells}\n")
    for frame in (daily, hourly):
        assert frame.loc[0, ["dew_point", "humidity", "wind_mph"]].tolist() == pytest.approx([50, 65, 22.37], abs=0.01)


@pytest.mark.parametrize(
    ("degrees", "unit", "cells", "dew_point", "wind_mph"),
    [
        ("F", "_c", "20,10,5", 50, 11.18),
        ("F", "", "20C,10,5", 50, 11.18),
        ("F", " (0.1 C)", "200,100,5", 50, 11.18),
        ("C", "_f", "68,50,5", 10, 5),
    ],
)
def test_air_with_no_unit_follows_the_temperatures_beside_it(read, degrees, unit, cells, dew_point, wind_mph):
    for name, headers, when in (("weather", "tavg", ""), ("hourly_weather", "hour_ending,temperature", "1,")):
        frame = read(name, f"date,{headers}{unit},dew_point,wind_speed\n2020-07-01,{when}{cells}\n", degrees=degrees)
        assert frame.loc[0, ["dew_point", "wind_mph"]].tolist() == pytest.approx([dew_point, wind_mph], abs=0.01)


@pytest.mark.parametrize(("unit", "cells", "humidity"), [("f", "68,10", "10%"), ("c", "5,32", "over 100%")])
def test_a_dew_point_in_the_other_unit_is_left_out(read, unit, cells, humidity):
    """Saturation pressures at 10 and 68 °F are 0.24 and 2.34 kPa."""
    frame = read("weather", f"date,tavg_{unit},dew_point\n2020-07-01,{cells}\n")
    message = read.found("air_not_read").message
    assert frame["dew_point"].isna().all()
    assert all(words in message for words in ("weather.csv", f"of {humidity}", f'"{cells[-2:]}"', "(F) or (C)"))


def test_a_desert_dew_point_is_kept_if_its_unit_is_named(read):
    assert read("weather", "date,tavg,dew_point (F)\n2020-07-01,95,25\n")["dew_point"].tolist() == [25]


def test_a_fault_in_an_optional_column_stops_nothing(read):
    frame = read("weather", "date,tavg,humidity,wind_mph\n2020-07-01,70,140,calm\n2020-07-02,71,60,5\n")
    assert frame[["tavg", "humidity", "wind_mph"]].count().tolist() == [2, 1, 1]
    assert read.warnings == {"air_not_read"}


def hourly_study(folder, change):
    """A winter's hours that agree with the daily weather until they are changed."""
    hours = pd.date_range("2020-01-01", "2020-03-01", freq="h", inclusive="left")
    wave = 6 * np.cos(2 * np.pi * (hours.hour - 15) / 24)
    table = pd.DataFrame(
        {"hour_beginning": hours, "temperature": MEANS.set_axis(WEATHER["date"])[hours.normalize()].to_numpy() + wave}
    )
    return write_study(folder, weather=WEATHER, hourly_weather=change(table))


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        (lambda table: table, []),
        (lambda table: table.assign(temperature=(table["temperature"] - 32) / 1.8), ["temperature_unit"]),
        (lambda table: table.assign(temperature=table["temperature"] + 15), ["weather_disagrees"]),
        (lambda table: table.assign(hour_beginning=table["hour_beginning"] + pd.Timedelta(hours=5)), ["other_clock"]),
        (lambda table: table.assign(hour_beginning=table["hour_beginning"] + pd.Timedelta(days=1)), ["other_clock"]),
    ],
    ids=["agreeing", "Celsius", "another place", "UTC", "a day late"],
)
def test_hourly_weather_is_held_against_daily(tmp_path, builder_for, change, codes):
    builder = builder_for(hourly_study(tmp_path, change))
    try:
        builder.table("weather_agreement")
        findings = [finding for outcome in builder.outcomes.values() for finding in outcome.record.findings]
    except StudyError as error:
        findings = error.findings
    assert [finding.code for finding in findings] == codes
