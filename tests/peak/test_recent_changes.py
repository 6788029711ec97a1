"""What happens to the classes in the last year of sales moves the peak only as far as it moves the load."""

import pandas as pd
import pytest
from tests import studies

WEATHER = studies.daily_weather()
SALES, LOAD = studies.monthly_sales(WEATHER).drop(columns="revenue_usd"), studies.hourly_load(WEATHER)
PLANT_MW, LOSSES = 40, 1.06


def unchanged():
    return SALES, LOAD, 0


def summer_bills_lost():
    return SALES[~SALES["month"].isin(["2021-07", "2021-08"])], LOAD, 0


def plant_opens():
    months = pd.period_range("2021-06", "2021-12", freq="M")
    plant = {"month": months.astype(str), "class": "plant", "sales_mwh": PLANT_MW * 24 * months.days_in_month}
    added = PLANT_MW * LOSSES * (LOAD["hour_ending_utc"] > "2021-06-01T04:00Z")
    return pd.concat([SALES, pd.DataFrame(plant)]), LOAD.assign(load_mw=LOAD["load_mw"] + added), PLANT_MW * LOSSES


def rates_merge():
    moved = 0.3 * SALES["sales_mwh"] * ((SALES["class"] == "residential") & (SALES["month"] < "2021-09"))
    rate = SALES.assign(sales_mwh=moved, **{"class": "time_of_use"})[SALES["class"] == "residential"]
    return pd.concat([SALES.assign(sales_mwh=SALES["sales_mwh"] - moved), rate]), LOAD, 0


@pytest.fixture(scope="module")
def summer_peak(builder_for, tmp_path_factory):
    found = {}

    def peak(change, method):
        if (change, method) not in found:
            sales, load, added = change()
            settings, folder = f'[peak]\nmethod = "{method}"', tmp_path_factory.mktemp("study")
            studies.write_study(folder, settings, end_year=2022, sales=sales, hourly_load=load)
            found[change, method] = builder_for(folder).table("peak_forecast")["peak_mw"].max() - added
        return found[change, method]

    return peak


@pytest.mark.parametrize(
    ("change", "method"),
    [
        (summer_bills_lost, "hourly"),
        (summer_bills_lost, "monthly"),
        (plant_opens, "hourly"),
        (plant_opens, "monthly"),
        (rates_merge, "hourly"),
    ],
)
def test_the_peak_is_that_of_the_load(summer_peak, change, method):
    tolerance = 0.02 if change is plant_opens else 0.005
    assert summer_peak(change, method) == pytest.approx(summer_peak(unchanged, method), rel=tolerance)
