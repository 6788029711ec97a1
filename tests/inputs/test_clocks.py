"""The clock that a file states, time ranges and numbered periods, and readings that only seem to repeat."""

import numpy as np
import pandas as pd
import pytest
from tests.inputs import samples
from tests.inputs.test_hourly import assert_is_load

JULY = samples.load("2021-07-01", "2021-07-03")
MARCH = samples.load("2021-03-13", "2021-03-16")
AUTUMN = samples.load("2021-11-06", "2021-11-09")
HOUR = pd.Timedelta(hours=1)


def clock(series, zone, form="%Y-%m-%d %H:%M", later=0 * HOUR):
    return (series.index + later).tz_convert(zone).strftime(form)


def csv(series, header="hour_beginning", zone="America/New_York", **others):
    return pd.DataFrame({header: clock(series, zone), **others, "load_mw": series.to_numpy()}).to_csv(index=False)


STATED = {
    "a sentence": "All times are Eastern Standard Time\n" + csv(JULY, zone="Etc/GMT+5"),
    "local standard time": "Hourly load in LST\n" + csv(JULY, zone="Etc/GMT+5"),
    "a label": "Time zone:,America/Chicago\n" + csv(JULY, zone="America/Chicago"),
    "an offset": "# times in UTC+10\n" + csv(JULY, zone="Etc/GMT-10"),
    "labels over values": "Source,Time Zone,Local Time Zone\nX,0,-5\n" + csv(JULY, zone="UTC"),
    "seconds": "latitude,longitude,utc_offset_seconds\n44.5,-73.2,-21600\n\n" + csv(JULY, zone="Etc/GMT+6"),
    "when it was printed is no clock": "Printed 2022-01-05 09:30 EST\n" + csv(JULY),
    "the header's zone": csv(JULY, "Hour Beginning (CPT)", "America/Chicago"),
    "the header's offset": csv(JULY, "Start (UTC+01:00)", "Etc/GMT-1"),
    "a row under the header": csv(JULY, zone="UTC").replace("load_mw\n", "load\nUTC,MW\n"),
    "a column of offsets": csv(JULY, zone="Etc/GMT+7", **{"UTC offset": "-07:00"}),
    "digits alone": pd.DataFrame({"start_utc": clock(JULY, "UTC", "%Y%m%d%H"), "MW": JULY.to_numpy()}),
    "a bar between quotes": csv(JULY, **{'"a|b"': '"BZN|CH"'}).replace('"""', '"'),
    "a column of zones": csv(JULY, zone="Europe/Paris", timezone="Europe/Paris"),
}


@pytest.mark.parametrize("style", STATED)
def test_a_stated_clock_is_followed(read, style):
    assert_is_load(read("hourly_load", STATED[style]), JULY)


def test_days_of_25_hours_overrule_a_title_that_says_est(read):
    assert_is_load(read("hourly_load", "Times in EST\n" + csv(AUTUMN)), AUTUMN)


def test_of_two_columns_of_times_the_local_one_is_known(read):
    assert_is_load(
        read("hourly_load", csv(JULY, "time", "UTC", local_time=clock(JULY, "America/New_York")), hour="beginning"),
        JULY,
    )


@pytest.mark.parametrize(
    ("header", "row", "start"),
    [
        ("period,respondent,type,value,value-units", "2021-07-01T05,X,DF,9,mwh\n2021-07-01T05,X,D,5,mwh", "04:00"),
        ("REGION,SETTLEMENTDATE,TOTALDEMAND,RRP", "NSW1,2021/07/01 15:00:00,5,80", "04:00"),
        ("Date,Hour,Market Demand,Ontario Demand", "2021-07-01,1,9,5", "05:00"),
    ],
)
def test_a_publishers_clock(read, header, row, start):
    frame = read("hourly_load", f"{header}\n{row}\n")
    assert frame.iloc[:, :2].to_numpy().tolist() == [[pd.Timestamp(f"2021-07-01 {start}Z"), 5]]


@pytest.mark.parametrize(
    "content",
    [
        "Climate ID,Date/Time,Time,Temp (°C),Temp Flag\n1,2021-07-01 08:00,08:00,20.5,\n",
        "STATION,DATE,REPORT_TYPE,HourlyDryBulbTemperature\nUSW00000001,2021-07-01T08:54:00,FM-15,20.5\n",
        "STATION,DATE,HourlyDryBulbTemperature\n7,2021-07-01T08:54:00,68.9\n7,2021-07-01T09:54:00,99s\n",
        "Source,Time Zone,Temperature Units\nX,-5,c\nYear,Month,Day,Hour,Temperature\n2021,7,1,8,20.5\n2021,7,1,0,\n",
    ],
)
def test_weather_services_keep_standard_time(read, content):
    assert read("hourly_weather", content).iloc[:, :2].to_numpy().tolist() == [
        [pd.Timestamp("2021-07-01 13:00Z"), 68.9]
    ]


@pytest.mark.parametrize(
    ("year", "title", "zone", "options", "step"),
    [
        (2020, "# time in UTC\n", "UTC", {}, "h"),
        (2019, "", "UTC", {"timezone": "UTC"}, "30min"),
        (2019, "", "America/New_York", {}, "h"),
    ],
)
def test_shapes_are_moved_to_standard_time(read, year, title, zone, options, step):
    starts = pd.date_range(str(year), str(year + 1), freq=step, tz=zone, inclusive="left")
    table = pd.DataFrame({"time": starts.tz_localize(None), "solar": starts.tz_convert("Etc/GMT+5").hour})
    assert read("shapes", title + table.to_csv(index=False), **options)["solar"].tolist() == list(range(24)) * 365


@pytest.mark.parametrize(
    ("form", "between", "end"),
    [("%d.%m.%Y %H:%M", " - ", None), ("%Y-%m-%dT%H:%M", "/", None), ("%Y-%m-%d %H:%M", "-", "%H:%M")],
)
def test_ranges_of_times(read, form, between, end):
    load = samples.load("2021-10-30", "2021-11-02", zone="Europe/Paris")
    ranges = clock(load, "Europe/Paris", form) + between + clock(load, "Europe/Paris", end or form, HOUR)
    table = pd.DataFrame(
        {"MTU (CET/CEST)": ranges, "Load Forecast [MW]": 1, "Actual Total Load [MW] - X": load.to_numpy()}
    )
    assert_is_load(read("hourly_load", table), load)


@pytest.mark.parametrize("minutes", [30, 15])
@pytest.mark.parametrize("days", [("2021-03-13", "2021-03-16"), ("2021-11-06", "2021-11-09")])
def test_numbered_periods_down_or_across(read, minutes, days):
    fine = samples.load(*days, f"{minutes}min")
    table = pd.DataFrame({"Trading Date": fine.index.date, "MW": fine.to_numpy()})
    table["Period"] = table.groupby("Trading Date").cumcount() + 1
    hourly = fine.tz_convert("UTC").resample("h").mean()
    assert_is_load(read("hourly_load", table), hourly)
    assert_is_load(
        read("hourly_load", table.pivot(index="Trading Date", columns="Period", values="MW").to_csv(), unit="MW"),
        hourly,
    )


@pytest.mark.parametrize(("header", "later"), [("Interval Start", 0), ("Interval End", 0.5)])
def test_half_hours_that_skip_no_hour_are_in_standard_time(read, header, later):
    fine = samples.load("2021-03-13", "2021-03-16", "30min", "Etc/GMT+5")
    table = pd.DataFrame({header: clock(fine, "Etc/GMT+5", later=later * HOUR), "MW": fine.to_numpy()})
    assert_is_load(read("hourly_load", table), fine.resample("h").mean())
    assert read.warnings == {"maybe_standard_time"}


def test_48_periods_on_a_spring_day_are_standard_time(read):
    fine = samples.load("2021-03-13", "2021-03-16", "30min", "Etc/GMT+5")
    table = pd.DataFrame({"date": fine.index.date, "period": np.arange(len(fine)) % 48 + 1, "MW": fine.to_numpy()})
    assert 'timezone = "standard"' in read.refused("hourly_load", table)["maybe_standard_time"]
    assert_is_load(read("hourly_load", table, timezone="standard"), fine.resample("h").mean())


@pytest.mark.parametrize(("extra", "title"), [("25", ""), ("25", "Standard time\n"), ("2X", "")])
def test_a_place_for_the_extra_hour_that_is_nearly_always_empty(read, extra, title):
    table = samples.local_file(JULY.tz_convert("Etc/GMT+5") if title else JULY)
    spare = table.drop_duplicates("date").assign(hour_ending=extra, load_mw=0)
    assert_is_load(read("hourly_load", title + pd.concat([table, spare]).to_csv(index=False)), JULY)


@pytest.mark.parametrize("step", ["5min", "h"])
def test_readings_off_the_grid_join_the_nearest(read, step):
    fine = samples.load("2021-07-01", "2021-07-03", step)
    extra = fine.iloc[[3, 3, 20]]
    both = pd.concat([fine, extra.set_axis(extra.index + pd.to_timedelta([12, 97, -40], unit="s"))]).sort_index()
    table = pd.DataFrame({"Interval Start": both.index.tz_localize(None), "MW": both.to_numpy()})
    assert_is_load(read("hourly_load", table), fine.resample("h").mean())


def test_two_weather_reports_in_a_minute_are_averaged(read):
    rows = "".join(
        f"2021-07-01 {time},{degrees}\n"
        for time, degrees in [("00:51", 60), ("01:51", 61), ("01:51", 63), ("02:51", 64), ("03:51", 65)]
    )
    assert read("hourly_weather", "hour_ending,temperature\n" + rows)["temperature"].tolist() == [60, 62, 64, 65]


def test_a_zone_whose_load_areas_change(read):
    table = samples.utc_file(MARCH).assign(zone="AE", load_area="AE")
    later = table[30:]
    split = [
        later.assign(load_area=name, load_mw=later["load_mw"] * share) for name, share in (("A", 0.75), ("B", 0.25))
    ]
    assert_is_load(read("hourly_load", pd.concat([table[:30], *split]), zone="AE"), MARCH)
    assert read.warnings == {"areas_change"}


def test_hours_that_an_unknown_column_divides_are_chosen_or_summed(read):
    table = pd.concat(samples.utc_file(JULY / 2).assign(Feeder=name) for name in ("F1", "F2"))
    assert '"F1", "F2"' in read.refused("hourly_load", table)["choice_needed"]
    assert_is_load(read("hourly_load", table, zone=["F1", "F2"]), JULY)


def test_a_days_unlabelled_total_among_its_hours(read):
    table = samples.local_file(JULY)
    totals = table.groupby("date", as_index=False)["load_mw"].sum()
    assert_is_load(read("hourly_load", pd.concat([table, totals]).sort_values("date", kind="stable")), JULY)


def test_flagged_load_is_missing(read):
    table = samples.utc_file(JULY).assign(quality=["good"] * 47 + ["Invalid"])
    assert_is_load(read("hourly_load", table), JULY[:47])


def test_utc_hours_in_a_half_hour_zone_are_moved_with_a_note(read):
    read("hourly_load", samples.utc_file(JULY), zone_name="Asia/Kolkata")
    assert "48 readings" in read.found("half_hour_zone").message
