"""Synthetic studies, each run once. Their models are pinned, since choosing them takes longer than all the rest."""

import pandas as pd
import pytest
from tests import studies
from tests.peak.synthetic import write_gas_study
from tests.report.reader import Report

import loadplan
from loadplan.vintages.freeze import freeze

MARKUP = "</script><img src=x onerror=alert(1)> & <b>Co</b>"
MODELS = """
[classes.residential]
customers = { terms = ["trend"], ar = 1 }
use.terms = ["hdd(60)", "cdd(65)", "days"]

[classes.commercial.sales]
terms = ["hdd(60)", "cdd(65)", "days", "trend"]
"""
LAYERS = """
[inputs.hourly_load]
clean = false

[layers.solar]
capacity_mw = { 2015 = 1, 2021 = 30, 2025 = 90 }

[layers.vehicles.cars]
units = { 2021 = 1000, 2025 = 20000 }

[scenarios.mill]
layers.projects.mill = { peak_mw = 12, start = "2023-04" }
"""


def reported(folder):
    loadplan.run(folder)
    report = Report(folder)
    assert "could not be made" not in report.text
    return report


def replace_setting(folder, old, new):
    path = folder / "study.toml"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@pytest.fixture(scope="session")
def electric(tmp_path_factory):
    """Hourly load, layers and two scenarios, under a name that is markup."""
    folder = studies.write_study(tmp_path_factory.mktemp("electric"), MODELS + LAYERS, end_year=2025, hourly=True)
    replace_setting(folder, "Synthetic test utility", MARKUP)
    return reported(folder)


@pytest.fixture(scope="session")
def gas(tmp_path_factory):
    """One class, daily sendout, and neither customers nor economics."""
    settings = '[peak]\ndesign_temperatures = { design_day = 0 }\n[classes.firm.sales]\nterms = ["hdd(65)", "days"]'
    return reported(write_gas_study(tmp_path_factory.mktemp("gas"), settings))


def _two_companies(last):
    """West's commercial class starts in May 2017, and east's residential lacks March 2019."""
    sales = studies.monthly_sales(studies.daily_weather(), last=last)
    sales = pd.concat([sales.assign(company="east"), sales.assign(company="west", sales_mwh=sales["sales_mwh"] / 2)])
    late = (sales["company"] == "west") & (sales["class"] == "commercial") & (sales["month"] < "2017-05")
    gap = (sales["company"] == "east") & (sales["class"] == "residential") & (sales["month"] == "2019-03")
    return sales[~late & ~gap]


@pytest.fixture(scope="session")
def _refreshed(tmp_path_factory):
    weather = studies.daily_weather()
    weather[["tmax", "tmin"]] = (weather[["tmax", "tmin"]] - 32) / 1.8
    models = MODELS.replace("(60)", "(15)").replace("(65)", "(18)")
    reports = []
    for last, end_year in (("2021-06", 2021), ("2021-09", 2023)):
        folder = reports[0].folder if reports else tmp_path_factory.mktemp("refreshed")
        studies.write_study(folder, models, end_year=end_year, sales=_two_companies(last), weather=weather)
        replace_setting(folder, '"F"', '"C"')
        replace_setting(folder, "end_year = 2023", 'end_year = 2023\nweather = "actual"')
        reports.append(reported(folder))
        if len(reports) == 1:
            freeze(folder, "budget")
    return reports


@pytest.fixture(scope="session")
def half_year(_refreshed):
    """Two companies in °C with no peaks, forecast from July to December. Its `sql` reads the later run."""
    return _refreshed[0]


@pytest.fixture(scope="session")
def mid_year(_refreshed):
    """The same study three months on, to 2023 in actual weather, with the earlier forecast frozen as its budget."""
    return _refreshed[1]
