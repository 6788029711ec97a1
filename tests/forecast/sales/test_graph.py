"""Calendar sales and allocations through the graph, on the synthetic study."""

import numpy as np
import pandas as pd
import pytest
from tests import studies

SETTINGS = """
[sales]
calendar_classes = ["commercial"]
[layers.adjustments.estate]
class = "residential"
start = "2023-01"
sales_mwh = 8760
shape = "flat"
[scenarios.ratios]
sales.calendar_method = "ratios"
[scenarios.cycles]
sales.calendar_method = "cycles"
"""
RATES = "month,class,rate,sales_mwh,customers\n2021-06,residential,flat,75,90\n2021-06,residential,timed,25,10\n"
COUNTIES = "year,class,county,customers\n2021,residential,Ash,30\n2021,residential,Birch,70\n"
METHODS = ["base", "ratios", "cycles"]


def read_schedule():
    months = pd.date_range("2014-12-01", "2021-12-01", freq="MS")
    reads = {cycle: months + pd.Timedelta(days=day) for cycle, day in enumerate((4, 14, 24))}
    return pd.concat(
        pd.DataFrame({"month": months[1:], "cycle": cycle, "start": days[:-1] + pd.Timedelta(days=1), "end": days[1:]})
        for cycle, days in reads.items()
    )


@pytest.fixture(scope="module")
def built(builder_for, tmp_path_factory):
    inputs = {"read_schedule": read_schedule(), "rates": RATES, "counties": COUNTIES}
    return builder_for(studies.write_study(tmp_path_factory.mktemp("sales"), SETTINGS, **inputs))


def of_class(built, table, name, scenario="base"):
    rows = built.table(table, scenario)
    return rows[rows["class"] == name].set_index("month")


@pytest.mark.parametrize("scenario", METHODS)
def test_billed_sales_stay_as_modelled_plus_layers(built, scenario):
    net, model = (of_class(built, table, "residential", scenario) for table in ("sales_forecast", "class_forecast"))
    added, lag = net["billed_mwh"] - model["billed_mwh"], built.table("billing_lags")["prior_share"].max()
    assert lag == pytest.approx(0.507, abs=0.002)
    assert list(added[11:14]) == pytest.approx([0, 744 * (1 - lag), 744 * lag + 672 * (1 - lag)], abs=1e-6)
    assert net["calendar_mwh"]["2024"].sum() == pytest.approx(net["billed_mwh"]["2024"].sum(), rel=0.01)


@pytest.mark.parametrize("scenario", METHODS)
def test_a_calendar_class_passes_through(built, scenario):
    net = of_class(built, "sales_forecast", "commercial", scenario)
    assert np.array_equal(net["billed_mwh"], net["calendar_mwh"])
    assert not of_class(built, "unbilled_sales", "commercial", scenario)["unbilled_mwh"].any()


def test_under_cycles_the_carried_balance_is_the_direct_one(built):
    unbilled = of_class(built, "unbilled_sales", "residential", "cycles")
    assert unbilled["unbilled_mwh"].to_numpy() == pytest.approx(unbilled["direct_mwh"].to_numpy())
    month = of_class(built, "sales_forecast", "residential", "cycles")["calendar_mwh"]
    assert (unbilled["unbilled_mwh"] / month).mean() == pytest.approx(0.5, abs=0.03)


def test_rates_and_counties_share_the_net_forecast(built):
    net = of_class(built, "sales_forecast", "residential")
    timed = of_class(built, "rate_forecast", "residential").query("rate == 'timed'")
    ash = of_class(built, "county_forecast", "residential").query("county == 'ash'")
    assert timed["billed_mwh"].to_numpy() == pytest.approx(0.25 * net["billed_mwh"].to_numpy())
    assert ash["customers"].to_numpy() == pytest.approx(0.3 * net["customers"].to_numpy())
    assert set(built.table("revenue_class_forecast")["revenue_class"]) == {"residential", "commercial"}
