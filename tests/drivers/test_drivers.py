import numpy as np
import pandas as pd
import pytest

from loadplan_schemas.findings import StudyError
from tests.drivers.conftest import messages
from tests.studies import daily_weather, economics, monthly_sales


def forecast(builder, scenario="base"):
    return builder.table("driver_forecast", scenario).set_index("month")


def yearly(series):
    return series.groupby(series.index.year).mean()


def with_future(**values):
    return pd.concat([economics(), pd.DataFrame({"year": [2022, 2023, 2024], **values})])


def by_area(**drivers):
    rows = [
        {"year": year, "area": area, **{name: values[area] for name, values in drivers.items()}}
        for year in range(2015, 2022)
        for area in next(iter(drivers.values()))
    ]
    return pd.DataFrame(rows)


@pytest.mark.parametrize("last", ["2021-12", "2019-01", "2019-06", "2019-11"])
def test_file_values_are_kept_on_both_sides_of_any_origin(study, last):
    table = with_future(population=[283_000, 284_000, 290_000])
    sales = monthly_sales(daily_weather(), last=last)
    builder = study(economics=table, sales=sales)
    drivers, history = forecast(builder), builder.table("driver_history")
    assert yearly(drivers["population"]).to_numpy() == pytest.approx(table["population"].to_numpy())
    assert drivers["population"].pct_change().abs().max() < 0.003
    pd.testing.assert_frame_equal(drivers.loc[:last].reset_index(), history, check_exact=True)
    without_future = study(economics=table[table["year"] <= int(last[:4])], sales=sales)
    pd.testing.assert_frame_equal(without_future.table("driver_history"), history, check_exact=True)


def test_growth_overrides_the_file_from_the_first_forecast_month(study):
    builder = study("[scenarios.x]\ndrivers.income.growth = 0.02", economics=with_future(income=[1, 2, 3]))
    income = forecast(builder, "x")["income"]
    assert income["2022":].to_numpy() == pytest.approx(income["2021-12-01"] * 1.02 ** (np.arange(1, 37) / 12))


def test_population_growth_carries_households_and_extended_drivers(study):
    table = economics().assign(households=lambda frame: frame["population"] / 2.5)
    builder = study("[scenarios.x]\ndrivers.population.growth = 0.03\ndrivers.gdp.growth = 0", economics=table)
    base, fast = forecast(builder).iloc[-1], forecast(builder, "x").iloc[-1]
    assert (fast / base)[["population", "households", "employment"]].tolist() == pytest.approx(
        [(1.03 / 1.01) ** 3] * 3, 1e-4
    )
    assert fast["income"] == base["income"]
    assert fast["gdp"] == forecast(builder)["gdp"]["2021-12-01"]


@pytest.mark.parametrize(("rule", "rate"), [('"trend"', 1.01), ('"flat"', 1.0), ("0.04", 1.04), ("0", 1.0)])
def test_extension_is_chosen_and_reported(study, rule, rate):
    builder = study(f"[drivers.population]\nextend = {rule}")
    population = yearly(forecast(builder)["population"])
    assert population[2024] / population[2023] == pytest.approx(rate, abs=1e-5)
    assert "population from 2022-01" in messages(builder, "driver_extended")[0]


def test_short_economics_is_extended_over_the_sales_history(study):
    builder = study(economics=economics().query("2017 <= year <= 2019"))
    population = yearly(forecast(builder)["population"])
    assert population.to_numpy() == pytest.approx(250_000 * 1.01 ** np.arange(5, 15), rel=1e-4)
    assert "population before 2017-01" in messages(builder, "driver_history_extended")[0]


def test_a_scenario_file_may_hold_one_drivers_future(study):
    builder = study(scenario={"economics": "year,gdp\n2022,18000\n2023,19000\n"})
    base, other = forecast(builder), forecast(builder, "x")
    assert yearly(other["gdp"])[[2022, 2023]].tolist() == pytest.approx([18000, 19000])
    pd.testing.assert_frame_equal(other.drop(columns="gdp"), base.drop(columns="gdp"))


def test_a_scenario_with_another_history_is_chained(study):
    builder = study(scenario={"economics": "year,gdp\n2020,90\n2021,100\n2022,105\n"})
    gdp = yearly(forecast(builder, "x")["gdp"])
    assert gdp[[2021, 2022]].tolist() == pytest.approx(economics()["gdp"].iloc[-1] * np.array([1, 1.05]))
    assert messages(builder, "scenario_history_differs")


def test_counties_are_summed_and_income_is_weighted_by_people(study):
    table = by_area(population={"north": 100, "south": 300}, income={"north": 40, "south": 60})
    settings = '[drivers.served]\nsource = "population"\nareas = { north = 1, south = 0.5 }'
    builder = study(settings, economics=table, scenario={"economics": "year,area,population\n2022,north,120\n"})
    assert forecast(builder).iloc[-1][["population", "income", "served"]].tolist() == pytest.approx([400, 55, 250])


def test_a_scenario_may_change_one_county(study):
    table = by_area(population={"north": 100, "south": 300})
    table = pd.concat([table, table[table["year"] == 2021].assign(year=2022)])
    builder = study(economics=table, scenario={"economics": "year,area,population\n2022,north,120\n"})
    assert yearly(forecast(builder, "x")["population"])[2022] == pytest.approx(420)


def test_industries_are_weighted_by_their_use(study):
    settings = '[drivers.production]\ncombine = "mean"\nareas = { metals = 300, paper = 100 }'
    builder = study(settings, economics=by_area(production={"metals": 110, "paper": 90, "food": 500}))
    assert forecast(builder)["production"].to_numpy() == pytest.approx(105)


def test_a_geometric_driver_follows_its_parts_in_a_scenario(study):
    settings = (
        "[drivers.comvar]\ngeometric = { employment = 0.25, gdp = 0.75 }\n[scenarios.x]\ndrivers.gdp.growth = 0.05"
    )
    drivers = forecast(study(settings), "x")
    assert drivers["comvar"].to_numpy() == pytest.approx(
        (drivers["employment"] ** 0.25 * drivers["gdp"] ** 0.75).to_numpy()
    )


def test_a_study_needs_no_economics(study):
    assert forecast(study(economics=None)).shape == (120, 0)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("[drivers.populaton]\ngrowth = 0.01", 'Did you mean "population"'),
        ("[drivers.population]\ngrowth = 2", "write 2% as 0.02"),
        ('[drivers.population]\nareas = ["north"]', 'no area "north"'),
        ("[drivers.a]\ngeometric = { b = 1 }\n[drivers.b]\ngeometric = { a = 1 }", "made from itself"),
        ("[drivers.a]\ngeometric = { gpd = 1 }", 'no driver "gpd"'),
        ("[drivers.gdp]\ngeometric = { income = 1 }", "Choose a new name"),
    ],
)
def test_wrong_settings_are_refused(study, settings, words):
    with pytest.raises(StudyError, match=words):
        forecast(study(settings))


def test_a_missing_county_is_refused_rather_than_left_out_of_the_sum(study):
    with pytest.raises(StudyError, match='no value for "south" in 2021-01'):
        forecast(study(economics=by_area(population={"north": 100, "south": 300}).iloc[:-1]))


def test_a_scenario_files_population_carries_the_drivers_that_it_leaves_out(study):
    table = economics().assign(households=lambda frame: frame["population"] / 2.5)
    own = "year,population,gdp\n2022,290000,18000\n2023,300000,19000\n2024,310000,20000\n"
    builder = study(economics=table, scenario={"economics": own})
    change = forecast(builder, "x") / forecast(builder)
    assert change["population"].iloc[-1] > 1.07
    for name in ("households", "employment"):
        assert change[name].to_numpy() == pytest.approx(change["population"].to_numpy())
    assert (change["income"] == 1).all()
    assert yearly(forecast(builder, "x")["gdp"])[2024] == pytest.approx(20_000)


def test_a_scenario_file_that_a_growth_setting_replaces_is_reported(study):
    builder = study("[drivers.gdp]\ngrowth = 0.01", scenario={"economics": "year,gdp\n2022,18000\n"})
    forecast(builder)
    assert not messages(builder, "scenario_file_overridden")
    forecast(builder, "x")
    assert "drivers.gdp.growth" in messages(builder, "scenario_file_overridden")[0]


def test_a_scenario_that_does_not_join_history_is_reported_or_refused(study):
    builder = study(scenario={"economics": "year,population,gdp\n2022,400000,19000\n"})
    forecast(builder, "x")
    (message,) = messages(builder, "assumption_jumps")
    assert "population" in message
    with pytest.raises(StudyError, match="another unit"):
        forecast(study(scenario={"economics": "year,population\n2022,282\n2023,285\n"}), "x")
