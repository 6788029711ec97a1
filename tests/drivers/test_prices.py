import numpy as np
import pytest

from loadplan_assets.drivers.prices import smoothed_price
from loadplan_schemas.findings import StudyError
from tests.drivers.conftest import messages
from tests.studies import daily_weather, economics, monthly_sales

SALES = monthly_sales(daily_weather())


def prices(builder, scenario="base", name="residential"):
    table = builder.table("price_forecast", scenario)
    return table[table["class"] == name].set_index("month")


def test_a_rate_rise_enters_over_the_following_twelve_months():
    price = smoothed_price(np.r_[np.full(24, 100.0), np.full(24, 112.0)], np.ones(48), 12)
    assert price[:24] == pytest.approx(100)
    assert price[24:36] == pytest.approx(np.arange(101, 113))


def test_a_gap_does_not_tilt_a_seasonal_price():
    revenue = np.tile([20.0] * 6 + [10.0] * 6, 3)
    revenue[12:18] = np.nan
    assert smoothed_price(revenue, np.ones(36), 12) == pytest.approx(15)


@pytest.mark.parametrize("table", [economics(), None])
def test_a_price_that_keeps_pace_with_inflation_is_level(study, table):
    price = prices(study(economics=table))["price"]
    assert price.to_numpy() == pytest.approx(110 * 1.02**6 * 1.02 ** (5.5 / 12), rel=0.003)
    assert price["2021-12":].nunique() == 1


def test_growth_by_class_and_the_longer_measures(study):
    builder = study("[scenarios.x]\nprices.growth.residential = 0.1", sales=SALES.drop(columns="revenue_usd"))
    last = prices(builder, "x").iloc[-1]
    assert last["price"] == pytest.approx(1.331)
    assert last["price_ratio"] == pytest.approx(1.331 / ((1.21 + 1.1 + 1) / 3))
    assert last["long_run_price"] == pytest.approx((84 + sum(1.1 ** (k / 12) for k in range(1, 37))) / 120)
    assert (prices(builder, "x", "commercial")["price"] == 1).all()
    assert messages(builder, "no_revenue")


def test_a_supplied_forecast_moves_the_price_by_its_changes(study):
    builder = study(prices="year,price\n2021,10\n", scenario={"prices": "year,price\n2022,12\n2023,12\n2024,12\n"})
    price = prices(builder, "x")["price"]
    assert price.iloc[-1] / price["2021-12-01"] == pytest.approx(1.2)


def test_nominal_prices_are_deflated_and_stand_in_for_revenue(study):
    rows = "".join(f"{year},{10 * 1.05 ** (year - 2010)}\n" for year in range(2008, 2024))
    sales = SALES.drop(columns="revenue_usd")
    price = prices(study('[prices]\nnominal = true\nextend = "trend"', sales=sales, prices=f"year,price\n{rows}"))[
        "price"
    ]
    for year in (2018, 2022, 2024):
        assert price[f"{year}-12-01"] / price[f"{year - 1}-12-01"] == pytest.approx(1.05 / 1.02, abs=0.003)


@pytest.mark.parametrize(
    ("settings", "files"),
    [("[prices]\ngrowth.residental = 0.01", {}), ("", {"prices": "year,class,price\n2022,residental,1\n"})],
)
def test_an_unknown_class_is_refused(study, settings, files):
    with pytest.raises(StudyError, match='Did you mean "residential"'):
        prices(study(settings, **files))


def test_gas_classes_with_and_without_prices(real_study, builder_for):
    builder = builder_for(real_study("gas_study"))
    assert prices(builder)["price"].between(5, 20).all()
    assert (prices(builder, name="commercial")["price"] == 1).all()
    assert "commercial" in messages(builder, "no_revenue")[0]


def test_price_inputs_that_can_have_no_effect_are_reported(study):
    builder = study("[prices]\ngrowth = 0.01\ninflation = 0.03", scenario={"prices": "year,price\n2021,10\n2022,12\n"})
    prices(builder)
    assert messages(builder, "inflation_unused") and not messages(builder, "scenario_file_overridden")
    prices(builder, "x")
    assert len(messages(builder, "scenario_file_overridden")) == 1


def test_a_scenario_in_dollars_after_a_study_in_cents_is_reported(study):
    builder = study(prices="year,price\n2021,12\n", scenario={"prices": "year,price\n2022,122\n"})
    prices(builder, "x")
    assert messages(builder, "assumption_jumps")
