"""The hourly methods, from a synthetic study's files to calibrated hours."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.hourly_shape import choices
from loadplan_assets.hourly_shape.steps import hours_sum_to_energy, hours_top_out_at_peak
from loadplan_assets.libraries.calendar.timeline import months_between
from loadplan_assets.libraries.hourly_model import growth
from loadplan_schemas.findings import StudyError

ZONE = "America/New_York"
WEATHER = studies.daily_weather()
LOAD = studies.hourly_load(WEATHER, first="2020-01-01")


def local(table):
    return table.set_index(pd.DatetimeIndex(table["hour_start_utc"]).tz_convert(ZONE))["load_mw"]


def codes(builder):
    return {finding.code for outcome in builder.outcomes.values() for finding in outcome.record.findings}


def assert_calibrated(builder):
    load = local(builder.table("gross_hourly"))
    months = load.groupby([load.index.year, load.index.month])
    np.testing.assert_allclose(months.sum(), builder.table("gross_energy")["energy_mwh"], rtol=1e-10)
    np.testing.assert_allclose(months.max(), builder.table("gross_peak")["peak_mw"], rtol=1e-10)
    return load


@pytest.mark.parametrize("method", ["splines", "lagged"])
def test_a_regression_forecasts_the_hours_that_the_truth_gives(builder_for, tmp_path, method):
    sales = studies.monthly_sales(WEATHER, last="2020-12")
    load = studies.hourly_load(WEATHER, first="2018-01-01")
    settings = f'[hourly]\nmethod = "{method}"\n[sales]\ncalendar_classes = ["residential", "commercial"]'
    study = studies.write_study(tmp_path, settings, end_year=2021, sales=sales, hourly_load=load)
    with (study / "study.toml").open("a") as file:
        file.write('weather = "actual"\n')
    builder = builder_for(study)
    forecast = assert_calibrated(builder)
    assert np.abs(forecast / load["load_mw"].to_numpy()[-8760:] - 1).mean() < {"splines": 0.025, "lagged": 0.04}[method]
    assert builder.table("hourly_model").loc[0, ["method", "last_date"]].tolist() == [
        method,
        pd.Timestamp("2020-12-31"),
    ]
    assert builder.table("loss_factors")["factor"].mean() == pytest.approx(1.06, abs=0.015)


def test_load_that_ends_years_before_sales_is_reported(builder_for, tmp_path):
    builder = builder_for(studies.write_study(tmp_path, hourly_load=studies.hourly_load(WEATHER, last="2019-12-31")))
    assert builder.table("hourly_model")["last_date"][0] == pd.Timestamp("2019-12-31")
    assert "hourly_load_old" in codes(builder)


def test_the_checks_fail_on_a_changed_hour(builder_for, tmp_path):
    builder = builder_for(studies.write_study(tmp_path, hourly_load=LOAD))
    assert len(assert_calibrated(builder)) == 8760 * 2 + 8784
    hours = builder.table("gross_hourly")
    hours.loc[hours["load_mw"].idxmax(), "load_mw"] += 0.1
    assert not hours_sum_to_energy(hours, builder.table("gross_energy"), ZONE).passed
    assert not hours_top_out_at_peak(hours, builder.table("gross_peak"), ZONE).passed


def test_a_use_gains_in_the_hours_what_it_gains_in_sales():
    months = months_between(pd.Timestamp("2019-01-01"), pd.Timestamp("2030-12-01"))
    years, days = np.arange(len(months)) / 12, months.days_in_month.to_numpy()
    cooling = 30 * days * months.month.isin([7, 8]) * 1.03**years
    uses = {"base_mwh": 80 * days * 1.01**years, "heating_mwh": 0.0, "cooling_mwh": cooling}
    sales = pd.DataFrame({"company": "", "class": "homes", "month": months, **uses})
    relative = growth.relative_growth(sales[12:24], sales[24:])
    assert relative.loc["2030-07-01"].tolist() == pytest.approx([1, 1, (1.03 / 1.01) ** 10])
    shape = pd.DataFrame({"base_mw": 100.0, "heating_mw": 0.0, "cooling_mw": 50.0}, months[24:])
    july = growth.use_growth(shape, relative, sales[24:]).set_index(["month", "component"]).loc["2030-07-01"]
    share = 1 / (1 + 80 / 30 * (1.01 / 1.03) ** 1.5)  # cooling's, in July 2020
    gain = 150 * share * ((1.03 / 1.01) ** 10 - 1)
    assert july["energy_mwh"].tolist() == pytest.approx([100, 0, 50 + gain])
    assert july["factor"].tolist() == pytest.approx([1, 1, 1 + gain / 50])


def class_load():
    hour = pd.DatetimeIndex(LOAD["hour_ending_utc"]).tz_convert(ZONE).hour
    homes = LOAD.assign(load_mw=np.where((hour > 17) & (hour <= 21), 3.0, 1.0), **{"class": "residential"})
    return pd.concat([homes, LOAD.assign(load_mw=40.0, **{"class": "commercial"})])


@pytest.mark.parametrize("no_load_share", [1.0, 0.0])
def test_class_shapes_are_weighted_by_sales_and_losses_rise_with_load(builder_for, tmp_path, no_load_share):
    settings = f'[energy]\nlosses = "rising_with_load"\nloss_share = 0.1\nno_load_share = {no_load_share}'
    builder = builder_for(studies.write_study(tmp_path, settings, class_load=class_load()))
    day = assert_calibrated(builder)["2023-01-18"].to_numpy()
    sales = builder.table("calendar_sales").set_index(["month", "class"])["calendar_mwh"][pd.Timestamp("2023-01-01")]
    night, evening = (sales["commercial"] + sales["residential"] * ratio * 24 / 32 for ratio in (1, 3))
    if no_load_share:
        assert day[19] / day[3] == pytest.approx(evening / night, rel=0.02)
    else:
        assert day[19] / day[3] > 1.05 * evening / night


def test_a_class_may_follow_a_column_of_shapes(builder_for, tmp_path):
    shapes = pd.DataFrame({"hour_of_year": np.arange(1, 8761), "homes": np.resize([1] * 18 + [2] + [1] * 5, 8760)})
    builder = builder_for(studies.write_study(tmp_path, '[hourly.shapes]\nresidential = "homes"', shapes=shapes))
    load = assert_calibrated(builder)
    assert (load["2024-02-29"].idxmax().hour, load["2024-07-10"].idxmax().hour) == (18, 19)
    assert "class_shape_flat" in codes(builder)


@pytest.mark.parametrize(("load", "code"), [(None, "no_hourly_load"), (LOAD[-4000:], "hourly_load_short")])
def test_without_a_year_of_load_there_is_energy_but_no_hours(builder_for, tmp_path, load, code):
    builder = builder_for(studies.write_study(tmp_path, hourly_load=load))
    assert builder.table("gross_hourly").empty
    assert len(builder.table("energy_forecast")) == 36
    assert code in codes(builder)


@pytest.mark.parametrize(
    ("settings", "inputs", "message"),
    [
        ('method = "lagged"', {}, "Add inputs/hourly_load.csv"),
        ('method = "class_shapes"', {"hourly_load": LOAD}, "class_load.csv"),
        ('holidays = "Narnia"', {"hourly_load": LOAD}, "no such calendar"),
        ('shapes = { residental = "homes" }', {}, 'Did you mean "residential"'),
        ("", {"class_load": class_load().replace("commercial", "comercial")}, 'Did you mean "commercial"'),
        ("", {"class_load": class_load()[:2000]}, "Apr, May"),
    ],
)
def test_a_wrong_study_is_refused(builder_for, tmp_path, settings, inputs, message):
    with pytest.raises(StudyError, match=message):
        builder_for(studies.write_study(tmp_path, f"[hourly]\n{settings}", **inputs)).table("hourly_model")


def test_load_research_with_no_company_serves_each_that_lacks_its_own():
    classes = pd.DataFrame({"company": ["east", "west", "north"], "class": "residential"})
    load = pd.DataFrame({"company": ["", "west"], "class": "residential", "load_mw": [1.0, 2.0]})
    served = choices.for_each_company(load, classes).set_index("company")["load_mw"]
    assert served.to_dict() == {"east": 1, "west": 2, "north": 1}


def test_celsius_gives_the_same_shape_from_a_mid_year_origin(builder_for, tmp_path):
    sales, shapes = studies.monthly_sales(WEATHER, last="2021-05"), []
    celsius = WEATHER.assign(**{name: (WEATHER[name] - 32) / 1.8 for name in ("tmax", "tmin")})
    for unit, weather in {"F": WEATHER, "C": celsius}.items():
        study = studies.write_study(tmp_path / unit, end_year=2021, sales=sales, weather=weather, hourly_load=LOAD)
        settings = study / "study.toml"
        settings.write_text(settings.read_text().replace('"F"', f'"{unit}"'))
        shapes.append(local(builder_for(study).table("hourly_shape")))
    assert shapes[0].index[0] == pd.Timestamp("2021-06-01", tz=ZONE)
    np.testing.assert_allclose(*shapes, rtol=1e-5)
