import numpy as np
import pandas as pd
import pytest

from loadplan_assets.forecast.peaks.sales_replay import sales_departures
from loadplan_assets.libraries.peak_days.coincidence import class_coincidence
from loadplan_assets.libraries.peak_days.normals import on_usual_peak_days, ranked
from loadplan_assets.libraries.peak_days.variables import class_loads, requirements, weather_variables
from loadplan_assets.libraries.peak_days.weather import (
    TEMPERATURES,
    Thresholds,
    extreme_weather,
    months_peaking_in_heat,
)
from loadplan_schemas.findings import StudyError

LIMITS = Thresholds(heating=55, cooling=65, freezing=32, unit="F")
MONTHS = pd.date_range("2019-01", "2020-12", freq="MS", name="month")
HOMES = {"company": "", "class": "residential"}


def days_of(tavg):
    return pd.DataFrame({"tavg": tavg, "high": tavg + 10, "low": tavg - 10, "tmin": tavg - 10})


def temperatures(values):
    return pd.DataFrame(dict.fromkeys(TEMPERATURES, np.array(values, float)), MONTHS[: len(values)])


def test_indices_and_the_extreme_day_by_hand():
    tavg = pd.Series(60.0, pd.date_range("2021-06-01", "2021-08-15"))
    tavg["2021-06-10":"2021-06-12"] = [41, 30, 51.5]
    tavg["2021-07-03":"2021-07-06"] = [73.3, 80, 75, 66]
    weather = extreme_weather(days_of(tavg), [7], LIMITS)
    columns = ["sum_cd", "sum_xhd", "max_cd3", "max_hd", "peak_tavg", "peak_temperature", "cold_snap", "peak_weekend"]
    assert weather[columns].to_numpy() == pytest.approx(
        np.array([[0, 42.5, 0, 25, 30, 20, 1, 0], [34.3, 0, 33.3, 0, 80, 90, 0, 1]])
    )


def test_dated_peaks_decide_which_months_peak_in_heat():
    dates = pd.date_range("2019-01-01", "2020-12-31")
    days = days_of(pd.Series(55 + 25 * np.cos(2 * np.pi * (dates.day_of_year - 15) / 365.25), dates))
    undated = pd.DataFrame({"month": MONTHS, "tavg": np.nan})
    assert months_peaking_in_heat(days, undated, LIMITS) == [1, 2, 3, 11, 12]
    cold_marches = undated.assign(tavg=np.where(MONTHS.month == 3, 58, np.nan))
    assert months_peaking_in_heat(days, cold_marches, LIMITS) == [1, 2, 11, 12]


def test_rank_and_average_gives_each_years_coldest_to_the_coldest_month():
    mild = [30, 40, 50, 70, 80, 75, 51, 41, 31, 20]
    years = ranked(temperatures([-10, 0, *mild, 4, -4, *mild]), [6, 7, 8])
    assert years["peak_tavg"].tolist() == [-10, 0, *mild, -4, 4, *mild]


def test_normals_are_as_mild_as_real_peak_days_were():
    extremes, real = temperatures([0, 10, 80]), temperatures([2, 14, 79])
    assert on_usual_peak_days(extremes, real, extremes, [3])["peak_tavg"].tolist() == [3, 13, 79]


def test_an_afternoon_peak_in_one_month_does_not_warm_the_dawn_peak_of_another():
    extremes = temperatures([20, 30, 50])
    real = temperatures([22, 32]).assign(peak_temperature=[22.0, 48.0])
    # March has no past peak, so it takes the mean of January's 2 and February's 18.
    assert on_usual_peak_days(extremes, real, extremes, [])["peak_temperature"].tolist() == [22, 48, 60]


def test_class_loads_are_mean_megawatts():
    sales = {("", "residential"): 7440.0, ("", "commercial"): 3720.0, ("", "industrial"): 744.0}
    loads = class_loads(pd.DataFrame(sales, MONTHS[:1]), 0.4, "electric").iloc[0]
    assert loads[["load", "residential_load", "nonresidential_load", "sensitive_load"]].tolist() == [16, 10, 6, 12]


def test_heat_var_cool_var_and_base_var_by_hand():
    megawatts = {"calendar_mwh": 100, "base_mwh": 80, "heating_mwh": 20, "cooling_mwh": 0}
    hours = MONTHS.days_in_month * 24
    sales = pd.DataFrame({**HOMES, "month": MONTHS, **{name: mw * hours for name, mw in megawatts.items()}})
    weather = pd.DataFrame({"sum_xhd": 10 * 365.25 / 12, "sum_cd": 2 * 365.25 / 12}, MONTHS)
    coincidence = pd.DataFrame(1.25, MONTHS, pd.MultiIndex.from_frame(pd.DataFrame([HOMES])))
    needs = requirements(sales, weather[:12], coincidence, MONTHS[-1], "electric").iloc[-1]
    day = {"peak_tavg": np.array([15, 75]), "peak_temperature": np.array([5, 85]), "mean_temperature": 30}
    day |= {"peak_wind": 3, "peak_humidity": -2}
    variables = weather_variables({**needs, **day}, LIMITS)
    assert needs["base_var"] == pytest.approx(100)
    assert variables["heat_var"] == pytest.approx([20 / 10 * 40, 0])
    assert variables["cool_var"] == pytest.approx([0, 8 / 2 * 10]), "a tenth of base load stands in for cooling"
    assert [*variables["wind_var"], *variables["humidity_var"]] == pytest.approx([2 * 3, 0, 0, 4 * -2])
    assert variables["deviation"].tolist() == [25, -55]


def coincidence_of(given):
    uses = [("light", "lighting", 1), ("other", "water_heating", 0.25), ("other", "misc", 0.75), ("heat", "heating", 1)]
    shares = pd.DataFrame(uses, columns=["group", "end_use", "share"]).merge(pd.Series(MONTHS), how="cross")
    sae = pd.DataFrame({**HOMES, "month": MONTHS, "light_index": 200.0, "other_index": 800.0})
    classes = pd.MultiIndex.from_tuples([("", "residential"), ("", "street_lights")])
    return class_coincidence(given, shares.assign(**HOMES), sae, classes, MONTHS)


def test_coincidence_is_weighted_by_each_end_uses_share_of_base_load():
    given = {"lighting": [3] + [0.5] * 11, "residential.water_heating": 2, "residential": 1.1, "street_lights": 0}
    fractions = coincidence_of(given).to_numpy()
    assert fractions[:2, 0] == pytest.approx([0.2 * 3 + 0.2 * 2 + 0.6 * 1.1, 0.2 * 0.5 + 0.2 * 2 + 0.6 * 1.1])
    assert not fractions[:, 1].any()


def test_an_unknown_end_use_is_refused():
    with pytest.raises(StudyError, match='Did you mean "lighting"'):
        coincidence_of({"lightning": 1})


def test_heatings_swings_grow_with_heating():
    past = pd.DataFrame({**HOMES, "month": MONTHS, "heating_mwh": np.repeat([90.0, 110.0], 12), "cooling_mwh": 0.0})
    forecast = past.assign(month=MONTHS + pd.DateOffset(years=5), heating_mwh=300.0)
    assert sales_departures(forecast, past, np.array([2019, 2020]))[0, :, 0] == pytest.approx([-30, 30])
