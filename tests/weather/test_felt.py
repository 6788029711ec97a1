"""Humidity and wind, against hand calculations and a synthetic utility that responds to them."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

from loadplan_assets.libraries.station_weather.humidity import relative_humidity
from loadplan_assets.weather.felt import temperature_humidity_index, wind_adjusted


def test_the_formulas_by_hand():
    # 85 - 0.55 × 0.4 × 27; and no change at or below 58 °F.
    assert temperature_humidity_index(np.array([85, 50]), np.array([60, 20]), "F") == pytest.approx([79.06, 50])
    # 40 heating degrees times 92 / 80, 1 and 152 / 160; and no change above 65 °F.
    assert wind_adjusted(np.array([25, 25, 25, 70]), np.array([20, 8, 0, 30]), "F") == pytest.approx([19, 25, 27, 70])
    assert wind_adjusted(np.array([-35 / 9]), np.array([20]), "C") == pytest.approx([(19 - 32) / 1.8], abs=1e-3)
    # Saturation pressures at 20 and 30 °C are 2.339 and 4.246 kPa.
    assert relative_humidity(pd.Series([86.0]), pd.Series([68.0]), "F")[0] == pytest.approx(55.1, abs=0.2)


def airy_weather():
    """Humidity and wind wander from month to month, apart from temperature."""
    weather, random = studies.daily_weather(), np.random.default_rng(5)
    month = weather["date"].dt.to_period("M").factorize()[0]
    humidity = random.uniform(30, 85, month.max() + 1)[month] + random.normal(0, 5, len(month))
    wind = random.uniform(4, 24, month.max() + 1)[month] * random.uniform(0.6, 1.4, len(month))
    return weather.assign(humidity=humidity.clip(5, 100).round(), wind_mph=wind.round(1))


def felt_by_hand(weather):
    mean, wind = (weather["tmax"] + weather["tmin"]) / 2, weather["wind_mph"]
    index = mean.where(mean < 58, mean - 0.55 * (1 - weather["humidity"] / 100) * (mean - 58))
    heating = (65 - mean).clip(lower=0) * np.where(wind > 8, (72 + wind) / 80, (152 + wind) / 160)
    return pd.DataFrame({"hdd_wind": heating, "cdd_thi": (index - 65).clip(lower=0)}).set_axis(weather["date"])


@pytest.fixture(scope="module")
def airy(tmp_path_factory, builder_for):
    """Homes feel humidity and wind. Businesses feel only the temperature."""
    weather = airy_weather()
    sales, felt = studies.monthly_sales(weather), felt_by_hand(weather).loc["2015":]
    use = (18 + 0.5 * felt["hdd_wind"] + 1.8 * felt["cdd_thi"]).resample("MS").sum().to_numpy()
    homes = sales["class"] == "residential"
    noise = np.random.default_rng(6).normal(1, 0.01, len(use))
    sales.loc[homes, "sales_mwh"] = (use * noise * sales.loc[homes, "customers"] / 1000).round(1)
    sales = sales.drop(columns="revenue_usd")
    settings = """
        [scenarios.again]
        weather.replay_year = 2019
        [scenarios.warm]
        weather.warming_per_decade = 3
        [scenarios.warm_again]
        weather = { warming_per_decade = 3, replay_year = 2012 }
        [scenarios.warm_draw]
        weather = { warming_per_decade = 3, simulation_seed = 1 }
        [scenarios.warm_ensemble]
        weather = { warming_per_decade = 3, normals = "simulated" }
    """
    return builder_for(studies.write_study(tmp_path_factory.mktemp("airy"), settings, weather=weather, sales=sales))


@pytest.mark.parametrize("kind", ["hdd_wind", "cdd_thi"])
def test_degree_days_their_normals_and_a_replay(airy, kind):
    by_hand = felt_by_hand(airy_weather())[kind].resample("MS").sum()

    def counted(name, scenario="base"):
        return airy.table(name, scenario).query("base == 65").set_index("month")[f"calendar_{kind}"]

    assert counted("billing_degree_days")["2010":].to_numpy() == pytest.approx(by_hand["2010":])
    for month in (1, 7):
        normal = by_hand[by_hand.index.month == month].mean()
        assert counted("forecast_degree_days")[f"2023-{month:02}-01"] == pytest.approx(normal)
    assert counted("forecast_degree_days", "again")["2023"].to_numpy() == pytest.approx(by_hand["2019"])


@pytest.mark.parametrize(("kind", "month"), [("hdd_wind", 1), ("cdd_thi", 7)])
def test_warming_raises_the_temperature_and_leaves_the_air(airy, kind, month):
    weather = airy_weather()
    warming = 0.3 * (2024 - weather["date"].dt.year)
    days = felt_by_hand(weather.assign(tmax=weather["tmax"] + warming, tmin=weather["tmin"] + warming))[kind]
    days, first = days[days.index.month == month], f"2024-{month:02}-01"
    years = days.groupby(days.index.year)

    def counted(scenario):
        table = airy.table("forecast_degree_days", scenario).query("base == 65")
        return table.set_index("month")[f"calendar_{kind}"][first]

    assert counted("warm") == pytest.approx(years.sum().mean())
    assert counted("warm_again") == pytest.approx(years.sum()[2012])
    assert counted("warm_ensemble") == pytest.approx(years.sum().mean(), rel=0.04)
    typical = airy.table("forecast_daily_weather", "warm").set_index("date").loc[first[:7]]
    extreme = typical["thi"].max() - 65 if kind == "cdd_thi" else 65 - typical["wind_tavg"].min()
    assert extreme == pytest.approx(years.max().mean())


def test_a_simulated_day_is_felt_as_its_own_temperature_allows(airy):
    days = airy.table("forecast_daily_weather", "warm_draw")
    hot, cool = days.query("tavg > 60"), days.query("tavg < 58")
    humidity = 100 * (1 - (hot["tavg"] - hot["thi"]) / (0.55 * (hot["tavg"] - 58)))
    assert humidity.between(0, 100.001).all() and humidity.mean() == pytest.approx(57.5, abs=8)
    assert cool["thi"].tolist() == cool["tavg"].tolist()


def test_the_default_uses_them_only_where_they_help(airy):
    models = airy.table("model_specifications").set_index("class")["toml"]
    assert "hdd_wind(" in models["residential"] and "cdd_thi(" in models["residential"]
    assert "hdd_wind(" not in models["commercial"] and "cdd_thi(" not in models["commercial"]


def test_the_muggiest_normal_day_is_the_hottest(airy):
    july = airy.table("forecast_daily_weather").set_index("date").loc["2023-07"]
    assert july["thi"].idxmax() == july["tavg"].idxmax()


def test_gaps_are_filled_from_before_the_origin_alone(tmp_path, builder_for):
    weather = studies.daily_weather(last="2022-12-31").assign(wind_mph=12.0)
    weather.loc[weather["date"].dt.year == 2015, "wind_mph"] = np.nan
    weather.loc[weather["date"].dt.year == 2022, "wind_mph"] = 30
    days = builder_for(studies.write_study(tmp_path, weather=weather)).table("daily_weather").set_index("date")
    assert days.loc["2015", ["wind_mph", "drawn_wind_mph"]].to_numpy() == pytest.approx(12)
    assert "thi" not in days


def test_simulated_normals_are_near_the_records(tmp_path, builder_for):
    builder = builder_for(studies.write_study(tmp_path, '[scenarios.drawn]\nweather.normals = "simulated"'))
    plain, drawn = (
        builder.table("forecast_degree_days", scenario).query("base == 65 and month.dt.year == 2023")["calendar_hdd"]
        for scenario in ("base", "drawn")
    )
    assert drawn.sum() == pytest.approx(plain.sum(), rel=0.015)
    assert drawn.sum() != plain.sum()


def test_a_publishers_humidity_and_wind(tmp_path, builder_for, shared):
    """On that day CIMIS gives a high of 35.2 °C, a low of 14.7, 54% humidity and 1 m/s."""
    weather = (shared / "formats/weather/Bryte_CIMIS_daily.csv").read_text(encoding="utf-8")
    sales = studies.monthly_sales(studies.daily_weather(), "2012-01", "2017-12")
    builder = builder_for(studies.write_study(tmp_path, end_year=2019, weather=weather, sales=sales))
    day = builder.table("daily_weather").set_index("date").loc["2015-07-15"]
    assert [day["thi"], day["wind_mph"]] == pytest.approx([76.91 - 0.55 * 0.46 * 18.91, 2.237], abs=0.001)
    july = builder.table("normal_degree_days").query("base == 65").set_index("month").loc["2015-07-01"]
    assert 0 < july["cdd_thi"] < july["cdd"]
