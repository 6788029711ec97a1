"""What spreadsheets, and the people who keep them, do to a table."""

import pandas as pd
import pytest
from tests.inputs import samples

SALES = samples.sales(24)
DAYS = pd.date_range("2020-06-01", "2020-08-31")


def assert_is_sales(frame, columns=("class", "sales_mwh", "customers", "revenue_usd")):
    pd.testing.assert_frame_equal(frame[list(columns)], SALES[list(columns)], check_dtype=False)


@pytest.mark.parametrize(
    ("header", "size"),
    [("Total Sales (MWh)", 1), ("Sales MW-hr", 1), ("MWhs", 1), ("kWh x 1000", 1), ("Sales (MM kWh)", 1e3)],
)
def test_typed_headers(read, header, size):
    names = {"sales_mwh": header, "customers": "Avg Customers", "revenue_usd": "Total Revenue"}
    assert_is_sales(read("sales", SALES.assign(sales_mwh=SALES["sales_mwh"] / size).rename(columns=names)))


def test_scales_in_the_title(read):
    table = SALES.assign(revenue_usd=SALES["revenue_usd"] / 1000).to_csv(index=False).replace("_usd", "")
    assert_is_sales(read("sales", "Sales in kWh (000s)\nRevenue in thousands of dollars\n" + table.replace("_mwh", "")))
    assert "thousands" in read.refused("sales", "Sales (in thousands)\n" + table)["unit_unknown"]


def test_a_pivot_table_in_outline_form(read):
    table = SALES.assign(year=SALES["month"].dt.year.astype(str), month=SALES["month"].dt.strftime("%b"))
    labels = table[["class", "year"]]
    assert_is_sales(read("sales", table.assign(**labels.mask(labels == labels.shift(), ""))))


def test_a_pivot_table_with_other_columns_beside_its_classes(read):
    wide = SALES.pivot(index="month", columns="class", values="sales_mwh").rename_axis("Row Labels")
    text = "Sum of MWh,Column Labels\n" + wide.assign(**{"Grand Total": 1, "Billing Days": 30, "HDD": 9}).to_csv()
    assert_is_sales(read("sales", text), ["class", "sales_mwh"])


def test_october_as_a_number(read):
    frame = read("sales", SALES.assign(month=(SALES["month"].dt.year + SALES["month"].dt.month / 100).round(2)))
    assert frame["month"].tolist() == SALES["month"].tolist()


def test_dates_that_a_spreadsheet_half_converted_are_refused(read):
    dates = [f"{day:%d/%m/%Y}" if day.day > 12 else f"{day:%Y-%d-%m}" for day in DAYS]
    assert "days for months" in read.refused("weather", pd.DataFrame({"date": dates, "tavg": 70}))["ambiguous_date"]


def test_zeros_for_blanks_in_summer_weather(read):
    table = pd.DataFrame({"date": DAYS, "tmax": "80 F", "tmin": "60 F"})
    table.loc[40:43, ["tmax", "tmin"]] = "0"
    assert read("weather", table)["tavg"].tolist() == [70] * 88
    assert read.found("impossible_temperature").rows == (42, 43, 44, 45)


def test_total_rows_in_a_further_input(read):
    rows = "".join(f"2020,{county},Residential,5\n" for county in ("Addison", "Addison Total", "Essex", "Grand Total"))
    assert read("counties", "Year,County,Class,Customers\n" + rows)["county"].tolist() == ["addison", "essex"]


def test_classes_across_a_further_input(read):
    assert read("prices", "Year,Residential,Commercial\n2020,18,16\n")["price"].tolist() == [16, 18]
    assert read("supplied_forecast", "Month,A (GWh),B (GWh)\n2030-01,1,2\n")["sales_mwh"].tolist() == [1000, 2000]


def test_numbers_that_nothing_names_are_refused_and_the_fix_works(read):
    table = "Sector,End Use,2020,2021,2022\nResidential,Heating,1000,990,980\n"
    assert '{ intensity = "value" }' in read.refused("end_uses", table)["missing_column"]
    assert read("end_uses", table, columns={"intensity": "value"})["intensity"].tolist() == [1000, 990, 980]


def test_a_system_file_as_typed(read):
    frame = read("system", "Month,MWh,MW,Peak Hour\nJan-20,500000,900,6 PM\nFeb-20,0,880,HE19\n")
    assert frame[["peak_mw", "peak_hour"]].to_numpy().tolist() == [[900, 18], [880, 19]]
    assert frame["energy_mwh"].isna().tolist() == [False, True]
    read("system", "Month,Net Output (GWh),peak_mw\nJan-20,500,900\n")
    assert read.warnings == {"column_misspelt"}


@pytest.mark.parametrize(
    ("name", "column"), [("solar", "capacity_mw"), ("system", "peak_mw"), ("economics", "population")]
)
def test_slips_in_a_steady_series(read, name, column):
    table = pd.DataFrame({"month": SALES["month"][:24], column: range(100, 124)})
    assert len(read(name, table.replace({column: {110: 1100}}))) == 24 - (name == "solar")
    assert read.found("value_doubtful").rows == (12,)
    table.loc[12:, column] *= 1000
    assert "row 14" in read.refused(name, table)["unit_change"]


LOAD = samples.load("2021-11-05", "2021-11-09")
LOCAL, UTC = samples.local_file(LOAD), samples.utc_file(LOAD).rename(columns={"hour_ending_utc": "Hour Ending"})
HOURS = LOCAL["hour_ending"]


@pytest.mark.parametrize(
    "table",
    [
        LOCAL.assign(hour_ending=[f"{hour % 24}:00" for hour in HOURS]),
        LOCAL.assign(hour_ending=[f"{hour - 1:02d}:00-{hour % 24:02d}:00" for hour in HOURS]),
        LOCAL.assign(hour_ending=HOURS / 24),
        LOCAL.rename(columns={"load_mw": "Actual (MW)"}).assign(**{"Forecast (MW)": 1}),
        UTC.assign(**{"Time Zone": "UTC"}),
        "All times UTC\n" + UTC.to_csv(index=False),
    ],
    ids=["midnight as 0:00", "ranges", "fractions", "forecast beside", "zone column", "zone in title"],
)
def test_hours_as_a_spreadsheet_has_them(read, table):
    frame = read("hourly_load", table)
    assert frame["hour_start_utc"].tolist() == LOAD.index.tolist()
    assert frame["load_mw"].tolist() == LOAD.tolist()
