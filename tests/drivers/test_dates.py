"""Nothing moves before its date. Sales end in 2021 and the forecast in 2024."""

import numpy as np
import pandas as pd
import pytest

from tests.class_models.auto.test_graph import END_USES
from tests.studies import economics

RISING = {year: 10 * 1.02 ** (year - 2021) for year in range(2019, 2025)}
STEPPED = {year: value * (1.1 if year >= 2023 else 1) for year, value in RISING.items()}


def rows(column, values, first=0):
    return pd.DataFrame({"year": list(values), column: list(values.values())}).query("year >= @first")


def ratio(builder, table, column):
    own, base = (builder.table(table, name) for name in ("x", "base"))
    kept = own["class"] == "residential" if "class" in own else own.index
    return pd.Series(own[column].to_numpy() / base[column].to_numpy(), own.index).loc[kept].set_axis(own["month"][kept])


def test_a_price_step_enters_over_the_twelve_months_from_its_january(study):
    table = study(prices="year,price\n2021,10\n2022,10\n2023,11.2\n2024,11.2\n").table("price_forecast")
    price = table[table["class"] == "residential"].set_index("month")["price"]["2021-12":]
    assert (price / price.iloc[0]).to_numpy() == pytest.approx([1] * 13 + [*np.arange(101, 113) / 100] + [1.12] * 12)


@pytest.mark.parametrize("first", [2019, 2023])
def test_a_scenarios_step_moves_no_month_before_it(study, first):
    people = {year: value * economics()["population"].iloc[-1] / 10 for year, value in RISING.items() if year > 2021}
    more = {year: value * (1.1 if year >= 2023 else 1) for year, value in people.items()}
    uses = END_USES.assign(intensity=END_USES["intensity"] * np.where(END_USES["year"] >= 2023, 1.1, 1))
    scenario = {
        "prices": rows("price", STEPPED, first),
        "economics": rows("population", more, first),
        "end_uses": uses[uses["year"] >= first],
    }
    inputs = {"prices": rows("price", RISING), "economics": pd.concat([economics(), rows("population", people)])}
    builder = study(scenario=scenario, end_uses=END_USES, **inputs)
    for table, column in (
        ("price_forecast", "price"),
        ("driver_forecast", "population"),
        ("sae_indices", "other_index"),
    ):
        moved = ratio(builder, table, column)
        assert moved[:"2022-12"].to_numpy() == pytest.approx(1, abs=1e-12)
        assert moved["2024"].mean() == pytest.approx(1.1, abs=0.001)
    assert ratio(builder, "class_forecast", "billed_mwh")["2022"].to_numpy() == pytest.approx(1, abs=1e-12)


def test_a_scenario_in_steps_of_years_leads_up_to_its_first(study):
    last = economics()["population"].iloc[-1]
    builder = study(scenario={"economics": rows("population", {2024: 1.2 * last, 2027: 1.4 * last})})
    assert np.abs(np.diff(ratio(builder, "driver_forecast", "population"))).max() < 0.01


def test_an_elasticity_on_total_output_holds_where_households_outgrow_people(study):
    table = economics().assign(households=lambda t: 0.4 * t["population"] * 1.01 ** (t["year"] - 2021))
    settings = "[drivers.gdp]\ngrowth = 0.1\n[sae.elasticities.commercial]\nprice = 0\noutput = 0.5\nmarket_size = 0.5"
    indices = study(settings, economics=table, end_uses=END_USES.assign(sector="commercial")).table("sae_indices")
    use = indices.set_index("month")["other_use"]
    assert use["2024-12-01"] / use["2021-12-01"] == pytest.approx(1.1**1.5)
