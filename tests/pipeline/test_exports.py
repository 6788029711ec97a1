"""Workbooks, CSV and Parquet, read back with other libraries."""

import zipfile
from datetime import date

import numpy as np
import pandas as pd
import pytest

from loadplan.exports.book import Listing, writing
from loadplan.exports.hours import in_days, in_local_hours
from loadplan.exports.tables import save_csv
from tests.pipeline.published import edit, last_year_sales, query

ZONE = "America/New_York"
HOURS = pd.DataFrame({"hour_start_utc": pd.date_range("2024-01-01 05:00", periods=8784, freq="h")}).assign(
    load_mw=np.arange(8784.0)
)
FORMULAS = ['=HYPERLINK("x")', "+1", "-2", "@SUM(A1)", "{=A1}", "https://example.invalid", "plain"]


def test_local_hours_follow_the_clock():
    days = in_local_hours(HOURS, ZONE).groupby("date")
    assert list(days.get_group(date(2024, 3, 10))["hour_ending"]) == [1, 2, *range(4, 25)]
    autumn = days.get_group(date(2024, 11, 3))
    assert list(autumn["hour_ending"]) == [1, 2, *range(2, 25)]
    assert list(np.flatnonzero(autumn["repeated"])) == [2]


def test_days_keep_every_hour_in_standard_time():
    days = in_days(HOURS, ZONE).set_index("date")
    assert list(days.columns[[0, -1]]) == ["he01_mw", "he24_mw"]
    assert days.index[0] == date(2024, 1, 1)
    np.testing.assert_array_equal(days, np.arange(8784.0).reshape(366, 24))


def test_text_never_becomes_a_formula(tmp_path):
    table = pd.DataFrame({"=name": FORMULAS, "value": -1.5})
    written = pd.read_csv(save_csv(table, tmp_path / "a.csv"))
    assert list(written["'=name"]) == [f"'{text}" for text in FORMULAS[:4]] + FORMULAS[4:]
    assert set(written["value"]) == {-1.5}
    with writing(tmp_path / "a.xlsx") as book:
        Listing("Sheet", "=1+1", table).write(book)
    sheet = zipfile.ZipFile(tmp_path / "a.xlsx").read("xl/worksheets/sheet1.xml").decode()
    assert "<f" not in sheet.replace("<filter", "")
    assert "hyperlink ref" not in sheet
    assert list(pd.read_excel(tmp_path / "a.xlsx", header=2, engine="calamine")["=name"]) == FORMULAS


def test_a_companys_energy_is_not_headed_as_the_systems(tmp_path):
    with writing(tmp_path / "a.xlsx") as book:
        Listing("Companies", "", pd.DataFrame({"company": ["east"], "energy_mwh": 1.0})).write(book)
        Listing("System", "", pd.DataFrame({"energy_mwh": [1.0]})).write(book)
    sheets = pd.read_excel(tmp_path / "a.xlsx", sheet_name=None, header=1, engine="calamine")
    assert [sheet.columns[-1] for sheet in sheets.values()] == ["Energy (MWh)", "System energy (MWh)"]


def test_accents_get_a_marked_copy_for_excel_and_the_file_itself_is_plain(tmp_path):
    path, copy = tmp_path / "a.csv", tmp_path / "for Excel/a.csv"
    save_csv(pd.DataFrame({"class": ["résidentiel"]}), path)
    assert path.read_bytes() == '"class"\n"résidentiel"\n'.encode()
    assert copy.read_bytes() == b"\xef\xbb\xbf" + path.read_bytes()
    save_csv(pd.DataFrame({"class": ["residential"]}), path)
    assert not copy.exists()


def test_the_workbook(built, cli):
    assert cli("export", built).status == 0
    sheets = pd.read_excel(built / "output/forecast.xlsx", sheet_name=None, header=2, engine="calamine")
    assert {"Yearly", "Yearly by class", "Monthly sales", "Model coefficients", "Model statistics"} <= set(sheets)
    years = sheets["Yearly"].set_index(["scenario", "year"])
    assert years["sales_mwh"].xs(2023, level="year").to_dict() == pytest.approx(last_year_sales(built))
    growth = years.loc[("fast", 2023), "sales_mwh"] / years.loc[("fast", 2022), "sales_mwh"] - 1
    assert years.loc[("fast", 2023), "sales_growth"] == pytest.approx(growth)
    assert np.isnan(years.loc[("fast", 2022), "sales_growth"])
    by_class = sheets["Yearly by class"].set_index(["scenario", "year"]).sum(axis=1)
    assert by_class.to_dict() == pytest.approx(years["sales_mwh"].to_dict())
    data = next(sheet for name, sheet in sheets.items() if name.endswith("residential use"))
    assert len(data) == 84
    assert data.shape[1] > 10


@pytest.mark.parametrize(("form", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet)])
def test_any_table(built, cli, tmp_path, form, read):
    cli("export", built, "--table", "energy_forecast", "--format", form, "--scenario", "fast", "--to", tmp_path)
    stored = query(built, "select energy_mwh from energy_forecast where scenario = 'fast' order by month")
    assert list(read(tmp_path / f"energy_forecast.{form}")["energy_mwh"]) == pytest.approx([v for (v,) in stored])


def test_what_cannot_be_exported_is_explained(built, cli):
    for table, words in (("sales_forcast", 'Did you mean "sales_forecast"?'), ("hourly_local", "hourly_load.csv")):
        ended = cli("export", built, "--table", table)
        assert (ended.status, words in ended.text) == (2, True)
    edit(built / "study.toml", "growth = 0.03", "growth = 0.04")
    assert "changed since fast was built" in cli("export", built, "--table", "yearly_forecast").text


def test_freezing_leaves_the_forecast_up_to_date(built, cli):
    assert cli("freeze", built, "budget").status == 0
    for command in (("compare", built, "budget", "fast"), ("export", built, "--table", "yearly_forecast")):
        ended = cli(*command)
        assert (ended.status, "stale_forecast" in ended.text) == (0, False)
