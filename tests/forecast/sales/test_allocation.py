import numpy as np
import pandas as pd
import pytest

from loadplan_assets.forecast.sales import checks, counties, rates
from loadplan_schemas.findings import Findings, StudyError

FORECAST = pd.DataFrame(
    {
        "company": "",
        "class": "commercial",
        "month": pd.to_datetime(["2030-01-01", "2030-02-01", "2030-03-01"]),
        "billed_mwh": 1000.0,
        "calendar_mwh": 2000.0,
        "customers": 50.0,
    }
)
RATES = pd.DataFrame(
    [
        ("2021-01-01", "small", "", 30, 9, np.nan),
        ("2021-01-01", "large", "public", 70, 1, 0.14),
        ("2021-02-01", "small", "", 50, 9, np.nan),
        ("2021-02-01", "large", "public", 50, 1, 0.22),
        ("2019-01-01", "closed", "", 500, 1, np.nan),
    ],
    columns=["month", "rate", "revenue_class", "sales_mwh", "customers", "billing_demand_mw"],
).assign(month=lambda rows: pd.to_datetime(rows["month"]), company="", **{"class": "commercial"})


def test_rates_take_each_months_ratios_and_missing_months_take_the_mean():
    allocated = rates.by_rate(FORECAST, rates.allocation_ratios(RATES, 1, Findings()))
    large = allocated[allocated["rate"] == "large"]
    assert set(allocated["rate"]) == {"small", "large"}
    assert list(large["billed_mwh"]) == pytest.approx([700, 500, 600])
    assert list(large["calendar_mwh"]) == pytest.approx([1400, 1000, 1200])
    assert list(large["customers"]) == pytest.approx([5, 5, 5])
    assert list(large["billing_demand_mw"]) == pytest.approx([1.4, 2.2, 1.8])
    revenue = rates.by_revenue_class(allocated).groupby("revenue_class")["billed_mwh"].sum()
    assert revenue.to_dict() == pytest.approx({"commercial": 1200, "public": 1800})


def test_the_allocation_check_fails_when_a_rate_is_lost():
    allocated = rates.by_rate(FORECAST, rates.allocation_ratios(RATES, 1, Findings()))
    assert checks.rates_sum_to_classes(allocated, FORECAST).passed
    assert not checks.rates_sum_to_classes(allocated.iloc[1:], FORECAST).passed


def county_inputs(names=("Ash", "Birch")):
    """Jobs grow 4% a year in one county and not at all in the other; customers go with their square root."""
    years = np.arange(2012, 2036)
    jobs = {"Ash": 100 * 1.04 ** (years - 2021), "Birch": np.full(len(years), 100.0)}
    months = pd.to_datetime([f"{year}-01-01" for year in years])
    economics = pd.concat(
        pd.DataFrame({"driver": "employment", "area": area, "month": months, "months": 12, "value": value})
        for area, value in jobs.items()
    )
    history = pd.concat(
        pd.DataFrame({"county": name, "year": years, "customers": value**0.5, "sales_mwh": use * value**0.5})
        for name, value, use in zip(names, jobs.values(), (3, 1), strict=True)
    )
    return history[history["year"] <= 2021].assign(company="", **{"class": "commercial"}), economics


def test_counties_follow_their_drivers_with_the_fitted_elasticity():
    allocated = counties.by_county(FORECAST, *county_inputs(), {}, Findings())
    ash, gain = allocated[allocated["county"] == "Ash"].iloc[0], 1.04 ** ((9 - 5.5 / 12) / 2)
    assert ash["customers"] == pytest.approx(50 * gain / (gain + 1))
    assert ash["billed_mwh"] == pytest.approx(1000 * 3 * gain / (3 * gain + 1))
    assert checks.counties_sum_to_classes(allocated, FORECAST).passed


def test_a_county_or_driver_that_economics_lacks_is_refused():
    with pytest.raises(StudyError, match='Did you mean "Birch"'):
        counties.by_county(FORECAST, *county_inputs(("Ash", "Birche")), {}, Findings())
    with pytest.raises(StudyError, match='Did you mean "employment"'):
        counties.by_county(FORECAST, *county_inputs(), {"commercial": "employmnt"}, Findings())


def test_the_unbilled_check_fails_on_a_wrong_balance():
    balances = FORECAST.assign(opening_mwh=[5.0, 1005, 2005], unbilled_mwh=[1005.0, 2005, 3005])
    assert checks.billed_plus_unbilled_is_calendar(FORECAST, balances).passed
    assert not checks.billed_plus_unbilled_is_calendar(FORECAST, balances.assign(unbilled_mwh=1005.0)).passed
