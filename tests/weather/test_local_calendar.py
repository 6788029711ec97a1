"""Days off: as the study lists them, as the time zone implies, and as synthetic load shows them."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.libraries.calendar.days_off import Calendar
from loadplan_assets.libraries.calendar.public_holidays import region_of
from loadplan_assets.weather.quiet_days import DailyFit
from loadplan_schemas.findings import StudyError

LOAD = studies.hourly_load(studies.daily_weather(), first="2018-01-01")
STARTS = pd.DatetimeIndex(LOAD["hour_ending_utc"]).tz_convert("America/New_York") - pd.Timedelta(hours=1)
EVERY_DAY_ALIKE = LOAD["load_mw"] / np.where(STARTS.day_of_week < 5, 1.02, 0.95)


def listed(builder, kind):
    return builder.table("local_calendar").query("kind == @kind").set_index("days")


def daily_share(builder, plain):
    """Each forecast day's load over that of a study whose load has no such days off."""
    own, other = (
        study.table("hourly_shape", "replay").set_index("hour_start_utc")["load_mw"] for study in (builder, plain)
    )
    return (own / other).tz_convert("America/New_York").resample("D").mean().tz_localize(None)


@pytest.fixture
def study(builder_for, tmp_path_factory):
    def build(settings="", load=LOAD["load_mw"]):
        folder = tmp_path_factory.mktemp("study")
        settings += "\n[scenarios.replay]\nweather.replay_year = 2015"
        return builder_for(studies.write_study(folder, settings, hourly_load=LOAD.assign(load_mw=load)))

    return build


def test_load_with_no_low_days_gets_no_terms_for_them(study):
    builder = study()
    assert listed(builder, "low_day").empty
    assert not builder.table("hourly_coefficients")["term"].str.contains("low days|24 December|31 December").any()


def test_a_yearly_shutdown_is_found_forecast_and_kept_clear_of_the_peak(study):
    shut = (STARTS.month == 7) & (STARTS.day >= 12) & (STARTS.day <= 18)
    outage = (STARTS.year == 2019) & (STARTS.month == 3) & (STARTS.day < 4)
    builder = study(load=LOAD["load_mw"] * np.where(shut | outage, 0.8, 1))
    low = listed(builder, "low_day")
    assert low.index.tolist() == [f"07-{day}" for day in range(12, 19)]
    assert low["drop"].tolist() == pytest.approx([0.2] * 7, abs=0.02)
    share = daily_share(builder, study())
    assert share["2023-07-11":"2023-07-19"].tolist() == pytest.approx([1, *[0.8] * 7, 1], abs=0.06)
    july = builder.table("net_peak").query("month.dt.month == 7")["date"]
    assert not july.dt.day.between(12, 18).any()


def test_a_friday_of_rest_is_found_in_the_load(study):
    builder = study(load=EVERY_DAY_ALIKE * np.where(STARTS.day_of_week == 4, 0.85, 1))
    assert listed(builder, "weekend")["source"].to_dict() == {"Friday": "hourly_load"}
    assert listed(builder, "weekend")["drop"].iloc[0] == pytest.approx(0.15, abs=0.005)
    assert not builder.table("net_peak")["date"].dt.day_name().eq("Friday").any()


def test_a_listed_closure_to_come_is_as_quiet_as_those_past(study):
    closed = np.isin(STARTS.strftime("%Y-%m"), ["2019-04", "2020-09", "2021-05"]) & (STARTS.day <= 9)
    spans = [f"{month}-01 to {month}-09" for month in ("2019-04", "2020-09", "2021-05", "2023-10")]
    shut = (STARTS.month == 10) & (STARTS.day >= 5) & (STARTS.day <= 9)
    load = LOAD["load_mw"] * np.where(closed, 0.8, np.where(shut, 0.88, 1))
    share = daily_share(study(f"[calendar]\nclosures = {spans}", load), study())
    assert share["2023-10-02":"2023-10-06"].tolist() == pytest.approx([0.8] * 5, abs=0.05)
    assert share["2024-10-01":"2024-10-04"].mean() == pytest.approx(1, abs=0.02)


def test_a_day_that_is_low_and_a_day_off_is_as_low_as_the_lower(study):
    """Labor Day and weekends fall in the shutdown. New Year's Day is on a weekday in history, and then at weekends."""
    shut, new_year = (STARTS.month == 9) & (STARTS.day <= 10), STARTS.day_of_year == 1
    load = np.select([shut, new_year], [EVERY_DAY_ALIKE * 1.02 * 0.75, LOAD["load_mw"] * 0.7], LOAD["load_mw"])
    builder = study(load=load)
    low = listed(builder, "low_day")["drop"]
    assert low.to_dict() == pytest.approx({"01-01": 0.3} | {f"09-{day:02}": 0.25 for day in range(1, 11)}, abs=0.02)
    share = daily_share(builder, study())
    of_working_day = share * np.where(share.index.day_of_week < 5, 1, 0.95 / 1.02)
    assert of_working_day["2023-09-01":"2023-09-10"].tolist() == pytest.approx([0.75] * 10, abs=0.05)
    assert of_working_day[["2022-01-01", "2023-01-01", "2024-01-01"]].tolist() == pytest.approx([0.7] * 3, abs=0.04)


def test_a_low_day_is_measured_though_a_holiday_took_one_of_its_two_years():
    """Japan kept New Year's Day 2017 on the 2nd."""
    days = pd.date_range("2016-04-01", "2018-12-31")
    off = np.where(Calendar("JP").day_types(days) > 0, 0.9, 1)
    noise = np.random.default_rng(0).normal([[1], [50]], [[0.01], [9]], (2, len(days)))
    load, tavg = pd.Series(np.where(days.day_of_year <= 3, 0.72, off) * noise[0], days), pd.Series(noise[1], days)
    calendar = DailyFit.of(load, tavg, Calendar("JP")).measured(Calendar("JP"))
    assert calendar.holiday_drop == pytest.approx(0.1, abs=0.01)
    drops = {day.date: day.drop for day in calendar.low_days}
    assert drops == pytest.approx({101: 0.28, 102: 0.28, 103: 0.28}, abs=0.02)


@pytest.mark.parametrize(("method", "last"), [("splines", "2023-03-10"), ("lagged", "2023-03-07")])
@pytest.mark.parametrize("on_holidays", [1, 0.7])
def test_a_closure_with_no_past_is_the_lower_of_a_sunday_and_a_holiday(study, method, last, on_holidays):
    holiday = Calendar("NERC").is_holiday(STARTS.tz_localize(None))
    load = EVERY_DAY_ALIKE * np.minimum(np.where(STARTS.day_of_week == 6, 0.85, 1), np.where(holiday, on_holidays, 1))
    settings = f'[hourly]\nmethod = "{method}"\nholidays = "NERC"'
    builder = study(f'{settings}\n[calendar]\nclosures = ["2023-03-07 to {last}"]', load)
    share = daily_share(builder, study(settings, load))
    assert share["2023-03-07":last].to_numpy() == pytest.approx(min(0.85, on_holidays), abs=0.05)
    assert share["2023-03-13":"2023-03-24"].tolist() == pytest.approx([1] * 12, abs=0.01)


@pytest.mark.parametrize(
    ("closure", "load", "code", "words"),
    [
        ("2023-03-06", LOAD["load_mw"], "closure_new", "main day of rest"),
        ("2023-03-06", EVERY_DAY_ALIKE, "closure_no_effect", "add a layer"),
        ("03-06 to 03-17", LOAD["load_mw"], "closure_no_effect", "list it with its years"),
        ("2023-06-20 to 2023-07-31", LOAD["load_mw"], "closure_no_effect", "the load of 2023-07:"),
        ("2023-07-03 to 2023-07-31", LOAD["load_mw"], "closure_no_effect", "[layers.adjustments]"),
        ("2023-07-01 to 2023-07-28", LOAD["load_mw"], "closure_new", "other days rise"),
    ],
)
def test_the_user_is_told_of_a_closure_that_load_does_not_show(study, closure, load, code, words):
    builder = study(f'[calendar]\nclosures = ["{closure}"]', load)
    builder.table("local_calendar")
    said = (finding for outcome in builder.outcomes.values() for finding in outcome.record.findings)
    [finding] = [finding for finding in said if closure in finding.message]
    assert finding.code == code
    assert words in finding.message


@pytest.mark.parametrize(
    ("settings", "hourly", "unused"),
    [
        ("", False, ["weekend", "closures"]),
        ('fuel = "gas"', False, ["weekend", "closures"]),
        ('[peak]\nmethod = "class_load"', False, ["closures"]),
        ("", True, []),
    ],
)
def test_the_user_is_told_of_a_calendar_that_nothing_reads(builder_for, tmp_path, settings, hourly, unused):
    settings += '\n[calendar]\nweekend = ["Friday"]\nclosures = ["12-24 to 01-06"]'
    sales = studies.monthly_sales(studies.daily_weather())
    sales = sales.rename(columns={"sales_mwh": "sales_dth"}) if "gas" in settings else sales
    builder = builder_for(studies.write_study(tmp_path, settings, hourly=hourly, sales=sales))
    builder.table("local_calendar")
    said = (finding for outcome in builder.outcomes.values() for finding in outcome.record.findings)
    named = [finding.message.split()[1] for finding in said if finding.code == "setting_unused"]
    assert named == [f"calendar.{name}" for name in unused]


def test_a_peak_regression_takes_the_studys_weekend(study):
    builder = study('[calendar]\nweekend = ["fri", "Saturday"]\n[peak]\nmethod = "class_load"')
    dates = builder.table("peak_history").set_index("month")["date"]
    weekend = builder.table("peak_weather_history").set_index("month")["peak_weekend"][dates.index]
    assert weekend.tolist() == dates.dt.day_name().isin(["Friday", "Saturday"]).tolist()
    assert "peak_fri" not in set(builder.table("peak_model_coefficients")["term"])


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ('weekend = ["Fryday"]', "no day of the week"),
        ('weekend = ["mon", "tue", "wed", "thu"]', "not the working days"),
        ('closures = ["29-12"]', "month comes before the day"),
        ('closures = ["Obon"]', "12-29 to 01-03"),
        ('closures = ["08-16 to 08-13"]', "ends before it begins"),
        ('closures = ["2024-12-29 to 01-03"]', "a year at only one end"),
    ],
)
def test_a_wrong_calendar_is_refused(builder_for, tmp_path, setting, message):
    with pytest.raises(StudyError, match=message):
        builder_for(studies.write_study(tmp_path, f"[calendar]\n{setting}"))


def test_a_closure_may_span_new_year():
    days = pd.date_range("2021-12-28", "2022-01-04")
    assert Calendar(closures=("12-29 to 01-03",)).day_types(days).tolist() == [0, 2, 2, 2, 2, 2, 2, 0]


def test_nerc_holidays_move_from_sunday_but_not_from_saturday():
    days = pd.date_range("2021-01-01", "2021-12-31")
    found = days[Calendar("NERC").is_holiday(days)].strftime("%m-%d").tolist()
    assert found == ["01-01", "05-31", "07-05", "09-06", "11-25", "12-25"]


def test_holidays_follow_the_time_zones_region():
    zones = ["America/Toronto", "US/Eastern", "Australia/Sydney", "Asia/Tokyo", "UTC"]
    assert [region_of(zone) for zone in zones] == ["CA-ON", "US", "AU-NSW", "JP", "none"]
    days = pd.date_range("2024-01-01", "2024-12-31")
    statutory = ["01-01", "02-19", "03-29", "05-20", "07-01", "09-02", "10-14", "12-25", "12-26"]
    assert days[Calendar("CA-ON").is_holiday(days)].strftime("%m-%d").tolist() == statutory
    with pytest.raises(StudyError, match=r"regions of CA are.*YT"):
        Calendar("CA-ZZ").is_holiday(days)


def test_tokyo_is_quiet_at_new_year_and_obon_but_not_at_christmas(builder_for, real_study):
    low = listed(builder_for(real_study("world/tokyo")), "low_day")
    assert low["closed"][["12-30", "12-31", "01-02", "01-03", "08-14", "08-15"]].all()
    assert not {"12-24", "12-25"} & set(low.index)
