"""A table gives the same rows however it was saved or typed."""

import csv
import gzip
import io
import random
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tests.inputs import samples

from loadplan_schemas.findings import StudyError
from loadplan_schemas.tables import input_tables

SALES = samples.sales(14)
MONTHS = ("%Y-%m", "%Y-%m-%d", "%m/%d/%Y", "%d.%m.%Y", "%b-%y", "%B %Y", "%Y%m", "%YM%m", "%m/%Y", "%d-%b-%Y", "serial")
HEADERS = (
    ["month", "class", "sales_mwh", "customers", "revenue_usd"],
    ["MONTH", "CLASS", "SALES_MWH", "CUSTOMERS", "REVENUE_USD"],
    ["Billing Month", "Rate Class", "Sales (MWh)", "# of Customers", "Revenue ($)"],
    ["Période", "Sector", "MWh", "Accounts", "Revenue"],
    ["Date", "CustomerClass", "SalesMWh", "Customers (average)", "Sales [US$]"],
)


def assert_is_sales(frame, expected=SALES):
    pd.testing.assert_frame_equal(frame[list(expected)], expected, check_dtype=False)


def written(value, thousands, decimal):
    return f"{value:,}".replace(",", "_").replace(".", decimal).replace("_", thousands)


@settings(max_examples=12)
@given(
    month=st.sampled_from(MONTHS),
    headers=st.sampled_from(HEADERS),
    marks=st.sampled_from([("", "."), (",", "."), (".", ","), ("\u00a0", ","), ("", ","), ("'", ".")]),
    delimiter=st.sampled_from(",;\t|"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
    dressed=st.booleans(),
    seed=st.integers(0, 99),
)
def test_any_style_of_text_reads_back(read, month, headers, marks, delimiter, encoding, newline, dressed, seed):
    rows = [
        [
            (start - pd.Timestamp("1899-12-30")).days if month == "serial" else start.strftime(month),
            f" {name.title()}",
            written(sales, *marks),
            written(customers, *marks),
            "$" * dressed + written(revenue, *marks),
        ]
        for start, name, sales, customers, revenue in SALES.itertuples(index=False)
    ]
    random.Random(seed).shuffle(rows)
    rows = [headers, *rows]
    if dressed:
        rows = [
            ["Billed sales, all classes"],
            [],
            *rows[:9],
            [],
            *rows[9:],
            ["Total", "", 1, 2, 3],
            ["Source: billing"],
        ]
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, lineterminator=newline).writerows(rows)
    assert_is_sales(read("sales", stream.getvalue().encode(encoding)))


def test_workbook_parquet_and_gzip(read):
    book = samples.workbook(Notes=[["Read me first"]], Data=[["Sales"], [], *samples.rows_of(SALES)])
    for content in (book, SALES.to_parquet(), gzip.compress(SALES.to_csv().encode())):
        assert_is_sales(read("sales", content))


def test_a_workbook_of_several_tables_needs_its_sheet_chosen(read):
    book = samples.workbook(Budget=samples.rows_of(SALES.head(3)), Actual=samples.rows_of(SALES))
    assert 'inputs.sales.sheet to one of: "Budget", "Actual"' in read.refused("sales", book)["choice_needed"]
    assert 'Did you mean "Actual"' in read.refused("sales", book, sheet="actul")["unknown_choice"]
    assert_is_sales(read("sales", book, sheet="actual"))


def test_classes_across(read):
    wide = SALES.pivot(index="month", columns="class")
    flat = wide.set_axis([f"{name} {measure}" for measure, name in wide.columns], axis=1)
    assert_is_sales(read("sales", flat.assign(total_mwh=1).to_csv()))
    grouped = [["", "Commercial", "", "Residential", ""], ["Month", "MWh", "Customers", "MWh", "Customers"]]
    columns = [(measure, name) for name in ("commercial", "residential") for measure in ("sales_mwh", "customers")]
    book = samples.workbook(Sheet1=grouped + samples.rows_of(wide[columns].reset_index())[1:])
    assert_is_sales(read("sales", book), SALES.drop(columns="revenue_usd"))


def test_the_unit_of_a_wide_table_comes_from_its_title_or_the_settings(read):
    wide = (SALES.pivot(index="month", columns="class", values="sales_mwh") * 1000).to_csv()
    assert "inputs.sales.unit" in read.refused("sales", wide)["unit_unknown"]
    assert_is_sales(read("sales", wide, unit="kWh"), SALES.iloc[:, :3])
    assert_is_sales(read("sales", f"Sales in kilowatt-hours\n{wide}"), SALES.iloc[:, :3])


def test_months_across(read):
    long = SALES.melt(["month", "class"], var_name="Measure").assign(
        month=lambda frame: frame.month.dt.strftime("%b %Y")
    )
    assert_is_sales(read("sales", long.pivot(index=["class", "Measure"], columns="month", values="value").to_csv()))
    split = SALES.assign(year=SALES.month.dt.year, month=SALES.month.dt.strftime("%b"))
    by_year = split.pivot(index=["class", "year"], columns="month", values="sales_mwh").assign(Annual=1)
    assert_is_sales(read("sales", by_year.to_csv(), unit="MWh"), SALES.iloc[:, :3])
    by_month = split.pivot(index=["class", "month"], columns="year", values="sales_mwh")
    assert_is_sales(read("sales", by_month.to_csv(), unit="MWh"), SALES.iloc[:, :3])


def test_a_row_of_units_scales_the_values(read):
    frame = read("sales", "Year,Month,Class,Sales,Revenue\n,,,GWh,$000\n2020,1,a,1.5,200\n2020,2,a,2,n/a\n")
    assert frame["sales_mwh"].tolist() == [1500, 2000]
    assert frame["revenue_usd"].fillna(0).tolist() == [200_000, 0]


@pytest.mark.parametrize(
    ("cell", "value"), [("(1,250.5)", -1250.5), ("−3", -3), ("12-", -12), ("$ 4.5*", 4.5), ("2e3", 2000)]
)
def test_numbers(read, cell, value):
    assert read("economics", f'year,index\n2020,"{cell}"\n2021,#N/A\n2022,-9999\n')["value"].tolist() == [value]


def test_what_cannot_be_told_apart_is_refused_with_its_setting(read):
    days = "date,tavg\n01/02/2020,30\n02/02/2020,31\n03/02/2020,32\n"
    assert "inputs.weather.date_order" in read.refused("weather", days)["ambiguous_date"]
    assert read("weather", days, date_order="dmy")["date"].dt.month.tolist() == [2, 2, 2]
    solar = "month;capacity_mw\n2020-01;1.250\n"
    assert "inputs.solar.decimal" in read.refused("solar", solar)["ambiguous_decimal"]
    assert [read("solar", solar, decimal=mark)["capacity_mw"][0] for mark in ".,"] == [1.25, 1250]


def test_slips_that_would_shift_or_swallow_cells_are_refused(read):
    assert "row 3" in read.refused("solar", "month,capacity_mw\n2020-01,900\n2020-02,1,250\n2020-03,4\n")["extra_cells"]
    assert "row 2" in read.refused("solar", 'month,capacity_mw\n2020-01,"9\n2020-02,10\n2020-03,11\n')["open_quote"]


def test_a_code_page_can_be_named(read):
    content = "month,class,sales_mwh\n2020-01,Być,5\n".encode("cp1250")
    assert read("sales", content, encoding="cp1250")["class"][0] == "byc"


def test_the_settings_name_a_column(read):
    table = SALES.rename(columns={"class": "Tariff", "sales_mwh": "Qty"})
    assert_is_sales(read("sales", table, columns={"class": "tariff", "sales": "Qty"}, unit="MWh"))


@pytest.mark.parametrize("idle", [{"zone": "VT"}, {"unit": "kWh"}, {"sheet": "a"}, {"columns": {"clas": "class"}}])
def test_a_setting_that_cannot_take_effect_is_refused(read, idle):
    assert read.refused("sales", SALES, **idle).keys() & {"setting_unused", "missing_column"}


PIECES = (
    *(
        "month",
        "date",
        "class",
        "year",
        "sales_mwh",
        "tavg",
        "hour_ending",
        "load_mw",
        "value",
        "hour_of_year",
        "Total",
    ),
    *("2020-01", "2020-03-08", "1", "2", "25", "-1", "1,5", "1e999", "2020", "Jan", "x", "%", '"', "", "\x00", "é"),
)


@settings(max_examples=40)
@given(
    name=st.sampled_from(sorted(input_tables())),
    content=st.one_of(
        st.tuples(
            st.sampled_from([b"", b"PK\x03\x04", b"PAR1", b"\x1f\x8b", b"\xff\xfe", b"\xd0\xcf\x11\xe0"]), st.binary()
        ).map(b"".join),
        st.lists(st.lists(st.sampled_from(PIECES), max_size=4).map(",".join), max_size=6).map("\n".join),
    ),
)
def test_any_bytes_give_a_table_or_a_refusal(read, name, content):
    with suppress(StudyError):
        assert set(input_tables()[name].columns) <= set(read(name, content))


def test_a_sheet_a_class_and_a_unit_in_the_corner(read):
    book = samples.workbook(
        **{name: samples.rows_of(rows.drop(columns="class")) for name, rows in SALES.groupby("class")}
    )
    assert_is_sales(read("sales", book, sheet=["commercial", "residential"]))
    wide = SALES.pivot(index="class", columns="month", values="sales_mwh").rename_axis("Sales (MWh)")
    assert_is_sales(read("sales", wide.to_csv()), SALES.iloc[:, :3])


def test_rows_of_unreadable_values_are_not_taken_for_footnotes(read):
    table = "month,capacity_mw\nJanuary 2020,5\nFebruary 2020,about six\nSee the text,\n"
    assert "row 3" in read.refused("solar", table)["not_a_number"]
    assert read.found("note_skipped").rows == (4,)
