import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from loadplan_assets.libraries.class_simulation.x_variables import X_VARIABLES, x_variables
from loadplan_assets.libraries.station_weather.by_class import class_weather
from loadplan_assets.sae_indices.steps import history_is_as_fitted
from loadplan_schemas.findings import StudyError
from tests.drivers.conftest import messages
from tests.studies import daily_weather, economics, monthly_sales

SALES = monthly_sales(daily_weather())
NO_REVENUE = SALES.drop(columns="revenue_usd")
SHARES = st.integers(0, 100).map(lambda percent: percent / 100)
AS_GIVEN = '[sae]\ncalibration = "none"\n'
LEVEL = {"heating": 900, "cooling": 500, "lighting": 1000, "other": 5000}


def end_uses(*extra, sector="residential", years=(2010, 2021, 2030)):
    """Level intensities, and further rows as (year, end use, columns)."""
    rows = [(year, name, {"intensity": value}) for name, value in LEVEL.items() for year in years]
    return pd.DataFrame([{"year": y, "sector": sector, "end_use": name, **rest} for y, name, rest in (*rows, *extra)])


def line(name, first=2010, last=2030, **columns):
    """Rows for every year, each column running straight from its first value to its second."""
    return [
        (year, name, {key: np.interp(year, [first, last], ends) for key, ends in columns.items()})
        for year in range(first, last + 1)
    ]


def sae(builder, scenario="base", name="residential", table="sae_indices"):
    rows = builder.table(table, scenario)
    return rows[rows["class"] == name].set_index("month")


def weights(builder):
    return builder.table("sae_weights").set_index("end_use")


def test_published_furnace_uec_and_calibrated_intensity(study):
    """Itron's example: 4,775,536 MMBtu over 429,639 furnaces, in 14.9% of homes, and 7,142 kWh of observed use."""
    table = "year,sector,end_use,saturation,uec\n2021,residential,furnace,1,1\n"
    table += f"2021,residential,other,1,{7142 / 0.823 - 485}\n"
    survey = "year,end_use,saturation,consumption_mmbtu,units\n2021,furnace,0.149,4775536,429639\n"
    sales = NO_REVENUE.assign(sales_mwh=NO_REVENUE["customers"] * 7.142 / 12)
    builder = study('[sae]\ncalibration = "total"', end_uses=table, end_use_survey=survey, sales=sales, economics=None)
    furnace = weights(builder).loc["furnace"]
    assert round(furnace["intensity"] / 0.149) == 3258
    assert round(furnace["intensity"]) == 485
    assert furnace["weight"] == pytest.approx(399, abs=1)
    assert builder.table("sae_calibration")["heat_factor"].item() == pytest.approx(0.823, abs=0.001)


def test_published_dryer_sales(study):
    builder = study(
        AS_GIVEN,
        end_uses="year,sector,end_use,saturation,uec\n2015,residential,dryer,0.36,800\n",
        economics=None,
        sales=NO_REVENUE,
    )
    assert sae(builder).loc["2021", "other_index"].mean() == pytest.approx(288)
    assert round(7_320_000 * sae(builder).loc["2020":"2023", "xother"].sum() / 4 / 1e6) == 2108


def test_published_price_multiplier(study):
    builder = study("[scenarios.x]\nprices.growth = 0.1", end_uses=end_uses(sector="commercial"))
    change = (
        sae(builder, "x", "commercial").loc["2022-12-01", ["xheat", "xother"]]
        / sae(builder, name="commercial").loc["2022-12-01", ["xheat", "xother"]]
    )
    assert change.tolist() == pytest.approx([0.983, 0.983], abs=0.0005)


@settings(max_examples=4, phases=[Phase.generate], suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(2015, 2021), SHARES, SHARES, st.floats(5, 15))
def test_an_index_equals_its_weight_in_the_base_year(study, year, first, last, efficiency):
    table = end_uses(*line("room_ac", saturation=(first, last), efficiency=(8, efficiency)))
    builder = study(f"[sae]\nbase_year = {year}", end_uses=table, homes="year,square_feet\n2010,1500\n2021,1800\n")
    base_year = sae(builder).loc[str(year)]
    for group, weight in weights(builder).groupby("group")["weight"].sum().items():
        assert base_year[f"{group}_index"].mean() == pytest.approx(weight)
    billed = SALES[(SALES["class"] == "residential") & SALES["month"].str.startswith(str(year))]
    assert base_year[X_VARIABLES].sum(axis=None) == pytest.approx(
        (1000 * billed["sales_mwh"] / billed["customers"]).sum()
    )


def test_xheat_by_hand(study):
    table = end_uses(*line("furnace", saturation=(0.1, 0.3), efficiency=(1, 2)), (2009, "furnace", {"uec": 4000}))
    drivers = economics().assign(households=100_000)
    homes = "year,square_feet,heating_shell\n2010,1000,1\n2021,1550,0.89\n2030,2000,0.8\n"
    builder = study(
        AS_GIVEN + "base_year = 2016\nheating_base = 57",
        end_uses=table,
        economics=drivers,
        homes=homes,
        sales=NO_REVENUE,
    )
    weather = class_weather(builder.table("forecast_degree_days"), builder.table("station_weights"), "", "residential")
    years = 12.5 + 0.5 / 12  # from mid-2010 to mid-January 2023
    structure = (892 + 1.44 * (1000 + 50 * years)) * (1 - 0.01 * years) / ((892 + 1.44 * 1300) * 0.94)
    index = structure * (900 + 4000 * (0.1 + 0.01 * years) / (1 + 0.05 * years))
    monthly = builder.table("driver_forecast").set_index("month")
    size, income = monthly["population"], monthly["population"] * monthly["income"]
    use = (size["2023-01-01"] / size["2016"].mean() * income["2023-01-01"] / income["2016"].mean()) ** 0.2
    heating = weather["hdd_57"]["2023-01-01"] / weather["hdd_57"]["2016"].sum()
    assert sae(builder).loc["2023-01-01", "xheat"] == pytest.approx(index * use * heating, rel=1e-3)


@pytest.mark.parametrize("customers", [True, False])
def test_coefficients_come_out_near_one_in_the_models_units(study, customers):
    sales = SALES if customers else SALES.drop(columns="customers")
    builder = study("[sae]\nheating_base = 60", end_uses=end_uses(), sales=sales)
    x = sae(builder, table="sae_history").loc["2015":]
    billed = SALES[SALES["class"] == "residential"]
    use = billed["sales_mwh"] * (1000 / billed["customers"] if customers else 1)
    coefficients = np.linalg.lstsq(np.c_[x["xheat"], x["xcool"], x["xlight"] + x["xother"]], use)[0]
    assert coefficients == pytest.approx(1, abs=0.03)


def test_growth_in_people_reaches_total_sales_but_not_use_per_customer(study):
    for sales, expected in ((SALES, 1.0), (SALES.drop(columns="customers"), (1.03 / 1.01) ** 3)):
        builder = study(
            "[scenarios.x]\ndrivers.population.growth = 0.03", end_uses=end_uses(sector="commercial"), sales=sales
        )
        change = sae(builder, "x", "commercial")["xother"] / sae(builder, name="commercial")["xother"]
        assert change.iloc[-1] == pytest.approx(expected, rel=1e-4)


def test_long_run_and_cross_prices(study):
    text = (
        "[sae.elasticities.residential]\nprice = 0\nlong_run_price = { other = -0.3 }\ncross_price = { heat = 0.1 }\n"
        "[scenarios.x]\nprices.growth = 0.1\ndrivers.gas_price.growth = 0.2"
    )
    builder = study(text, end_uses=end_uses(), sales=NO_REVENUE, economics=economics().assign(gas_price=8))
    change = (
        sae(builder, "x")[["heat_use", "cool_use", "other_use"]] / sae(builder)[["heat_use", "cool_use", "other_use"]]
    )
    ten_years = (84 + sum(1.1 ** (k / 12) for k in range(1, 37))) / 120
    assert change.iloc[-1].tolist() == pytest.approx([1.728**0.1, 1, ten_years**-0.3])


def test_price_against_the_prior_three_years(study):
    builder = study(
        '[sae]\nprice_basis = "prior_years"\n[prices]\ngrowth = 0.1',
        end_uses=end_uses(),
        sales=NO_REVENUE,
        economics=None,
    )
    assert sae(builder)["other_use"].iloc[-1] == pytest.approx((1.331 * 3 / 3.31) ** -0.15)


def test_a_scenario_speeds_efficiency_and_the_frozen_indices_ignore_it(study):
    builder = study(
        "[scenarios.x]\nsae.efficiency_growth.lighting = 0.05\nsae.saturation_growth.cool = 0.02", end_uses=end_uses()
    )
    indices = ["heat_index", "cool_index", "light_index"]
    base = sae(builder)[indices].iloc[-1]
    assert (sae(builder, "x")[indices].iloc[-1] / base).tolist() == pytest.approx([1, 1.02**3, 1.05**-3])
    assert (sae(builder, "x", table="frozen_sae_indices")[indices].iloc[-1] / base).tolist() == pytest.approx(
        [1, 1.02**3, 1]
    )


def test_a_falling_intensity_is_efficiency_and_a_rising_one_is_not(study):
    builder = study(
        AS_GIVEN, end_uses=end_uses(*line("lamps", intensity=(300, 100)), *line("tv", intensity=(100, 300)))
    )
    live, held = sae(builder), sae(builder, table="frozen_sae_indices")
    assert held["light_index"].iloc[-1] - live["light_index"].iloc[-1] == pytest.approx(30)
    assert held["other_index"].to_numpy() == pytest.approx(live["other_index"].to_numpy())


def test_heat_pumps_from_nothing_heat_and_cool_and_are_declared_to_the_layers(study):
    pumps = [(2010, "heat_pump", {"saturation": 0, "uec": 3000})]
    pumps += [(year, "heat_pump", {"saturation": share}) for year, share in ((2021, 0), (2023, 0.2))]
    builder = study(end_uses=end_uses(*pumps), economics=None)
    gain = sae(builder)[["heat_index", "cool_index"]].diff().sum()
    assert gain.sum() == pytest.approx(0.2 * 3000)
    assert 0 < gain["cool_index"] < gain["heat_index"]
    customers = SALES[SALES["class"] == "residential"]["customers"].iloc[-1]
    added = builder.table("sae_electrification").iloc[-1]
    assert added[["added_units", "added_mwh"]].tolist() == pytest.approx([0.2 * customers, 0.6 * customers])
    shares = builder.table("end_use_shares")
    assert shares.groupby(["month", "group"])["share"].sum().to_numpy() == pytest.approx(1)


def test_a_large_factor_on_heat_pumps_is_reported(study):
    builder = study(end_uses=end_uses(*line("heating_heat_pump", saturation=(0.5, 0.9), uec=(20_000, 20_000))))
    builder.table("sae_history")
    assert "heating_heat_pump by 0." in messages(builder, "sae_large_factor")[0]


def test_saturation_grows_from_a_share_of_new_customers(study):
    table = end_uses(*line("baseboard", saturation=(0.2, 0.2), uec=(1000, 1000)))
    text = AS_GIVEN + "new_customer_share.baseboard = 0.95\n[drivers.population]\ngrowth = 0.1"
    homes_with_it = 0.2 * 1000 + 0.95 * 331
    assert sae(study(text, end_uses=table))["heat_index"].iloc[-1] == pytest.approx(900 + 1000 * homes_with_it / 1331)


def test_two_surveys_pin_a_regional_path_and_its_growth_carries_on(study):
    table = end_uses(*line("freezer", saturation=(0.2, 0.4), uec=(1000, 1000)))
    survey = "year,end_use,saturation\n2016,freezer,0.39\n2020,freezer,0.6\n"
    index = sae(study(AS_GIVEN, end_uses=table, end_use_survey=survey))["other_index"] - 5000
    assert [index[year].mean() for year in ("2016", "2020", "2024")] == pytest.approx([390, 600, 680], rel=0.015)


def test_building_types_are_weighted_by_floor_space(study):
    table = "year,sector,building_type,end_use,intensity\n"
    table += "2015,commercial,office,lighting,4\n2015,commercial,store,lighting,8\n"
    space = "year,building_type,floor_space\n2015,office,300\n2015,store,100\n"
    assert weights(study(AS_GIVEN, end_uses=table, floor_space=space))["intensity"].item() == pytest.approx(5)
    offices = AS_GIVEN + 'classes.commercial.building_types = ["office"]'
    assert weights(study(offices, end_uses=table))["intensity"].item() == pytest.approx(4)
    with pytest.raises(StudyError, match="floor_space"):
        weights(study(end_uses=table))


def test_monthly_multipliers_shape_the_year_and_keep_its_total(study):
    pattern = [3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1]
    builder = study(
        AS_GIVEN + f"monthly_multipliers.lighting = {pattern}", end_uses=end_uses(), economics=None, sales=NO_REVENUE
    )
    light = sae(builder).loc["2021", "xlight"]
    assert light.iloc[0] / light.iloc[7] == pytest.approx(3)
    assert light.sum() == pytest.approx(1000, rel=0.01)


def test_a_scenario_file_may_hold_one_future_or_another_history(study):
    header = "year,sector,end_use,intensity\n"
    future = f"{header}2022,residential,lighting,500\n2022,residential,ev,300\n"
    future += "2021,residential,heating,9\n2022,residential,heating,18\n"
    builder = study(AS_GIVEN, end_uses=end_uses(), scenario={"end_uses": future})
    last = sae(builder, "x").iloc[-1]
    assert last[["light_index", "other_index", "heat_index", "cool_index"]].tolist() == pytest.approx(
        [500, 5300, 1800, 500]
    )
    assert "residential heating" in messages(builder, "scenario_history_differs")[0]


def test_history_ignores_the_future_and_the_forecast_repeats_it(study):
    sales = monthly_sales(daily_weather(), last="2019-04")
    table = end_uses(*line("tv", intensity=(100, 300)))
    builder = study(end_uses=table, sales=sales)
    history, indices = builder.table("sae_history"), builder.table("sae_indices")
    pd.testing.assert_frame_equal(indices.iloc[: len(history)], history, check_exact=True)
    cut = study(end_uses=table[table["year"] <= 2019], sales=sales)
    pd.testing.assert_frame_equal(cut.table("sae_history"), history, check_exact=True)
    assert np.abs(np.diff(indices["other_index"], 2)).max() < 1e-6
    assert not history_is_as_fitted(indices.assign(xheat=indices["xheat"] * 1.001), history).passed


def test_other_weather_gives_other_variables(study):
    builder = study(end_uses=end_uses())
    rows = builder.table("sae_history")
    weather = class_weather(builder.table("billing_degree_days"), builder.table("station_weights"), "", "residential")
    colder = x_variables(rows, weather.assign(hdd_65=2 * weather["hdd_65"]))
    assert colder.to_numpy() == pytest.approx(rows[X_VARIABLES].to_numpy() * [2, 1, 1, 1])


def test_a_climate_with_no_cooling(study):
    builder = study(end_uses=end_uses(), weather=daily_weather().eval("tmax = tmax - 35\ntmin = tmin - 35"))
    assert (sae(builder)["xcool"] == 0).all()


def test_no_end_uses_gives_empty_tables(study):
    builder = study()
    assert builder.table("sae_indices").empty
    assert len(messages(builder, "no_end_uses")) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[sae]\nefficiency_growth.lightning = 0.01", 'Did you mean "lighting"'),
        ("[sae]\nbase_year = 2023", "Choose from 2010 to 2021"),
        ("[sae]\nnew_customer_share.heating = 0.9", "needs a saturation"),
        ("[sae.elasticities.residential]\nhousehold_size = 0.3", "population and households"),
        ('[sae.classes.commercial]\nsector = "commercial"', "Add commercial rows"),
        ('[sae]\noutput_driver = "gpd"', 'no driver "gpd"'),
    ],
)
def test_settings_that_cannot_take_effect_are_refused(study, text, words):
    with pytest.raises(StudyError, match=words):
        sae(study(text, end_uses=end_uses()))


def test_a_celsius_study_has_the_same_variables(study):
    celsius = study(
        end_uses=end_uses(),
        weather=daily_weather().eval("tmax = (tmax - 32) / 1.8\ntmin = (tmin - 32) / 1.8"),
        unit="C",
    )
    assert sae(celsius)[X_VARIABLES].to_numpy() == pytest.approx(
        sae(study(end_uses=end_uses()))[X_VARIABLES].to_numpy(), rel=1e-3, abs=1e-3
    )


def test_a_season_with_no_end_use_is_reported(study):
    whole, without = study(end_uses=end_uses()), study(end_uses=end_uses().replace({"cooling": "klima"}))
    assert not sae(without, table="sae_history")["xcool"].any() and sae(whole, table="sae_history")["xcool"].any()
    assert not messages(whole, "end_use_group_missing")
    (message,) = messages(without, "end_use_group_missing")
    assert "no residential cooling" in message


def test_a_scenario_in_another_unit_is_refused(study):
    future = end_uses(years=(2022, 2030))
    builder = study(end_uses=end_uses(), scenario={"end_uses": future.assign(intensity=future["intensity"] / 1000)})
    with pytest.raises(StudyError, match=r"residential intensity goes to 0\.001 times"):
        sae(builder, "x")
