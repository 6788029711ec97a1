"""The workbook, calculated afresh by LibreOffice and held against the database, hand arithmetic and a second run."""

import shutil
import tarfile
import zipfile
from datetime import date
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from tests import studies
from tests.exports.spreadsheet import copy_without_results, differences, recalculated, sheets_of, table_in
from tests.peak.synthetic import write_gas_study
from tests.report.reader import Report

import loadplan
from loadplan.cli import main
from loadplan.exports.book import free_name
from loadplan_assets.libraries.regression.functions import FUNCTIONS

HOSTILE = "=SUM(A1)'s [mill]!B2"
EVERY_FUNCTION = [
    "calendar_hdd(55)", "max_cd3(65)", "days(0.7)", "weekdays - 0.5 * weekend_days", "exp(0.01 * trend)",
    "min(cdd(65), 100)", "max(hdd(55) - 100, 0)", "lag(log(employment), 3)", "blend(weekdays^2, 0.5)",
    "moving_average(price, 12)", "growth(employment)", "trend(2019-06)", "damped_trend(2021-12, 60)", "sin(1)",
    "cos(2)", "month(2018-08)", "months(dec, january, 2023-04)", "year(2019, 2023)", "from(2019-09)", "until(2018-12)",
    "between(2020-04, 2022-06)", "pattern(dec=1, jan=-1.5)", "-(trend / 20)^2", "2^-trend^0.5",
    "8 / (4 / trend) - (1 - days)", "use(residential)", "sales(commercial) / customers(residential)",
    "pdl(price, 3, 1, 1)", "pdl(price, 6, 1, 0)", "hdd_wind(60, 0.7)", "cdd_thi(65)",
]  # fmt: skip
MODELS = f"""
[classes.residential]
customers = {{ terms = ["population"], ar = 2 }}
use.terms = ["hdd(60)", "cdd(65)", "days"]

[classes.commercial.sales]
form = "log"
scale = "days * gdp^0.3"
terms = ["cdd(65)", "hdd(60, 0.8)"]
ar = 1

[classes.odd.sales]
terms = {EVERY_FUNCTION!r}
fixed = {{ {", ".join(f'"{term}" = 0.5' for term in EVERY_FUNCTION)} }}
ma = 1

[classes.lights]
together_with = ["signs"]
customers.method = "flat"
sales = {{ method = "tied", tied_to = "residential" }}

[classes.given.sales]
method = "supplied"

[layers.vehicles.cars]
units = {{ 2021 = 1000, 2023 = 20000 }}

[layers.adjustments.annexed]
class = "residential"
start = "2023-01"
sales_mwh = 12000
customers = 1000
"""
SALES = "Billed sales (MWh)"


def exported(folder, *options):
    with pytest.raises(SystemExit) as ended:
        main(["export", str(folder), "--to", str(folder), *options])
    assert ended.value.code == 0
    return folder / "forecast.xlsx"


def electric_study(folder, models):
    """Classes with every kind of model. The one with the hostile name has its models chosen."""
    sales = studies.monthly_sales(studies.daily_weather()).query("month >= '2018-07'")
    shops = sales[sales["class"] == "commercial"]
    sizes = {"odd": 0.5, "lights": 0.02, "signs": 0.01, "given": 0.1, HOSTILE: 0.2}
    others = [shops.assign(**{"class": name, "sales_mwh": shops["sales_mwh"] * size}) for name, size in sizes.items()]
    months = pd.period_range("2022-01", "2023-12", freq="M").astype(str)
    weather = studies.daily_weather().assign(humidity=70, wind_mph=20)
    given = pd.DataFrame({"month": months, "class": "given", "sales_mwh": 7000})
    return studies.write_study(
        folder, models, end_year=2023, sales=pd.concat([sales, *others]), supplied_forecast=given, weather=weather
    )


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """The path of each study's workbook."""
    electric = electric_study(tmp_path_factory.mktemp("electric"), MODELS)
    (electric / "study.toml").write_text(
        (electric / "study.toml").read_text().replace("Synthetic test utility", HOSTILE)
    )
    gas = write_gas_study(
        tmp_path_factory.mktemp("gas"), '[classes.firm.sales]\nterms = ["hdd(65)", "days"]\nar = [12]'
    )
    old = tmp_path_factory.mktemp("old")
    with tarfile.open(Path(__file__).parents[1] / "compatibility/format_1.tar.xz") as stored:
        stored.extractall(old, filter="data")
    for folder in (electric, gas):
        loadplan.run(folder)
    return {
        "electric": exported(electric),
        "gas": exported(gas),
        "old": exported(old, "--vintage", "budget", "--scenario", "fast"),
    }


@pytest.fixture(scope="module")
def calculated(books, tmp_path_factory):
    folder = tmp_path_factory.mktemp("libreoffice")
    slope = table_in(sheets_of(books["electric"])["Residential"]).loc["Coefficient", "cdd(65)"]
    changes = [
        ("Residential", "Coefficient", "cdd(65)", slope + 1),
        ("Commercial", "Coefficient", "hdd(60, 0.8)", 0.0005),
    ]
    weather = [("Firm", date(2023, 1, 1), "Billing-month HDD, base 65 °F", 2000)]
    copies = {name: (path, ()) for name, path in books.items()}
    copies |= {"changed": (books["electric"], changes), "colder": (books["gas"], weather)}
    paths = [copy_without_results(path, folder / f"{name}.xlsx", edits) for name, (path, edits) in copies.items()]
    return dict(zip(copies, recalculated(folder, paths), strict=True))


def stored(book, table):
    return loadplan.open_forecast(book.parent).table(table)


def by_year(rows, column):
    return rows.groupby(rows["month"].dt.year)[column].sum().to_dict()


@pytest.mark.parametrize("name", ["electric", "gas", "old"])
def test_every_formula_gives_the_result_stored_with_it(books, calculated, name):
    sheets = sheets_of(books[name])
    assert differences(sheets, calculated[name]) == []
    assert "is given as values" not in str(sheets["Cover and contents"])


def test_the_formulas_give_the_published_forecast(books, calculated):
    sheets, sales = calculated["electric"], stored(books["electric"], "sales_forecast")
    for name in ("residential", "commercial", "odd", "lights", "signs", "given"):
        months = table_in(sheets[name.capitalize()]).query("Basis == 'Forecast'")
        assert list(months[SALES]) == approx(list(sales.loc[sales["class"] == name, "billed_mwh"]))
    years, energy = (
        table_in(sheets["Summary"], "By year"),
        by_year(stored(books["electric"], "energy_forecast"), "energy_mwh"),
    )
    assert years.loc[[2022, 2023], "System energy (MWh)"].to_dict() == approx(energy)
    homes, table = sales[sales["class"] == "residential"].tail(12), table_in(sheets["By class"], "Residential")
    assert table.loc[2023, "Average use (kWh)"] == approx(1000 * homes["billed_mwh"].sum() / homes["customers"].mean())
    billed = studies.monthly_sales(studies.daily_weather()).query("`class` == 'residential'")
    assert table.loc[2021, SALES] == approx(billed["sales_mwh"].tail(12).sum())


def test_every_function_is_a_formula_and_only_inputs_are_numbers(books):
    with zipfile.ZipFile(books["electric"]) as book:
        sheets = sheets_of(books["electric"])
        markup = book.read(f"xl/worksheets/sheet{list(sheets).index('Odd') + 1}.xml").decode()
    bands, last_row = sheets["Odd"][2], markup.rpartition("<row ")[2].split("<c ")[1:]
    inputs = bands.index("Drivers and weather")
    numbers = [
        heading for heading, cell in zip(sheets["Odd"][3][2:inputs], last_row[2:], strict=False) if "<f>" not in cell
    ]
    assert set(numbers) == {"Level and errors carried from history"}
    assert not [heading for heading in sheets["Odd"][3][inputs:] if heading.partition("(")[0] in FUNCTIONS]


def test_a_changed_coefficient_moves_the_totals(books, calculated):
    before, after = calculated["electric"], calculated["changed"]
    cooling = stored(books["electric"], "forecast_degree_days").query("base == 65").tail(12)["cdd"].to_numpy()
    homes = stored(books["electric"], "class_forecast").query("`class` == 'residential'").tail(12)["customers"]
    moved = {
        name: table_in(after["By class"], name).loc[2023, SALES] - table_in(before["By class"], name).loc[2023, SALES]
        for name in ("Residential", "Commercial", "Odd", "Lights", "Signs")
    }
    assert moved["Residential"] == approx(cooling @ homes / 1000)
    assert all(moved.values())
    assert table_in(after["Summary"], "By year").loc[2023, "Your change to sales (MWh)"] == approx(
        sum(moved.values()), abs=0.01
    )
    cover = table_in(after["Cover and contents"], "The forecast in brief")
    assert cover.loc[2023, SALES] == approx(
        table_in(before["Summary"], "By year").loc[2023, SALES] + sum(moved.values())
    )


def test_a_changed_coefficient_changes_the_error_that_is_carried(books, calculated):
    """In logs, month h moves by the change times its own term, less ρ^h times the last actual month's."""
    before, after = (table_in(calculated[name]["Commercial"])[SALES].iloc[-24:] for name in ("electric", "changed"))
    fitted = stored(books["electric"], "model_coefficients").set_index(["model", "term"])["coefficient"]
    slope, rho = fitted["commercial.sales"][["hdd(60, 0.8)", "ar(1)"]]
    heating = stored(books["electric"], "forecast_degree_days").query("base == 60")["calendar_hdd"].to_numpy()[-26:]
    term = 0.8 * heating[1:] + 0.2 * heating[:-1]
    assert list(np.log(list(after / before))) == approx(
        (0.0005 - slope) * (term[1:] - rho ** np.arange(1, 25) * term[0])
    )


def test_colder_weather_raises_gas_sales_by_the_heating_slope(books, calculated):
    before, after = (table_in(calculated[name]["Firm"]).loc[date(2023, 1, 1)] for name in ("gas", "colder"))
    slope = stored(books["gas"], "model_coefficients").set_index("term").loc["hdd(65)", "coefficient"]
    colder = 2000 - before["Billing-month HDD, base 65 °F"]
    assert after["Billed sales (Dth)"] - before["Billed sales (Dth)"] == approx(slope * colder)


def test_it_opens_on_a_cover_that_lists_every_sheet_and_leads_with_the_1_in_2_peak(books):
    sheets = sheets_of(books["gas"])
    cover, *others = sheets
    assert [row[0] for row in sheets[cover] if row[0] in sheets] == others
    peaks = (
        stored(books["gas"], "seasonal_peaks").query("season == 'year'").set_index("year")["peak_1_in_2_dth_per_day"]
    )
    assert table_in(sheets[cover], "The forecast in brief").iloc[-1, 1] == approx(peaks.iloc[-1])
    assert "Calendar sales (Dth)" in sheets["Monthly sales"][1]
    assert sum(name.startswith("xl/charts/chart") for name in zipfile.ZipFile(books["gas"]).namelist()) >= 5


def test_degree_days_are_given_with_wind_and_humidity(books):
    years = table_in(sheets_of(books["electric"])["Weather"])
    tavg = studies.daily_weather().set_index("date").loc["2020"].mean(axis=1)
    assert years.loc[2020, "Heating degree days, base 65 °F"] == approx((65 - tavg).clip(lower=0).sum())
    windy = stored(books["electric"], "billing_degree_days").query("base == 65")
    expected = by_year(windy, "calendar_hdd_wind")[2020]
    assert years.loc[2020, "Wind-adjusted heating degree days, base 65 °F"] == approx(expected)
    assert Report(books["electric"].parent).chart("Wind-adjusted")["Actual"][2020] == approx(expected, rel=1e-5)


def test_a_model_that_does_not_repeat_its_forecast_is_given_as_values(books, tmp_path):
    folder = shutil.copytree(books["gas"].parent, tmp_path / "study")
    with duckdb.connect(folder / "output/forecast.duckdb") as db:
        db.execute("update model_coefficients set coefficient = 2 * coefficient where term = 'days'")
        db.execute("update scenarios set status = 'stale'")
    sheets, published = sheets_of(exported(folder)), stored(books["gas"], "sales_forecast")["billed_dth"]
    assert "The forecast of firm.sales is given as values" in str(sheets["Cover and contents"])
    assert "earlier inputs or settings: base." in str(sheets["Cover and contents"])
    assert "days" not in table_in(sheets["Firm"])
    assert list(table_in(sheets["Firm"]).query("Basis == 'Forecast'")["Billed sales (Dth)"]) == approx(list(published))


def test_users_text_stays_text(books, calculated):
    assert calculated["electric"]["Cover and contents"][0][0] == HOSTILE
    with zipfile.ZipFile(books["electric"]) as book:
        assert not any(
            b"SUM(A1)" in part.partition(b"</")[0]
            for name in book.namelist()
            for part in book.read(name).replace(b"<c:f>", b"<f>").split(b"<f>")[1:]
        )


def test_sheets_get_names_that_excel_allows():
    taken = {"Review"}
    wanted = ["review", "History", "a/b:c*[d]?'", "'", "x" * 40, "X" * 40]
    assert [free_name(name, taken) for name in wanted] == [
        "review 2",
        "History 2",
        "a b c d",
        "Sheet",
        "x" * 31,
        "X" * 29 + " 2",
    ]
