"""The workbook of a study whose years are part actual and part forecast."""

from pytest import approx
from tests.exports.spreadsheet import sheets_of, table_in

from loadplan.exports.export import export_files
from loadplan.store.reading import reading


def test_a_forecast_of_six_months_joins_the_six_before_it(mid_year, tmp_path):
    with reading(mid_year.folder / "vintages/budget/forecast.duckdb") as db:
        [path] = export_files(db, tmp_path, "xlsx", [], ["base"])
    sheets = sheets_of(path)
    years = table_in(sheets["Summary"], "By year")
    [total] = mid_year.sql(
        """select sum(billed_mwh) + (select sum(sales_mwh) from input_sales
           where month between '2021-01-01' and '2021-06-01'), 1 from vintage_sales"""
    )
    assert list(years.loc[2021, ["Basis", "Billed sales (MWh)"]]) == ["6 actual + 6 forecast", approx(total)]
    assert years.loc[2019, "Billed sales (MWh)"] == "", "a year that lacks a month is blank"
    assert "is given as values" not in str(sheets["Cover and contents"])
