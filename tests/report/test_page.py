"""The page as a browser meets it, and the wording and charts that it is made from."""

import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest
from tests.report.conftest import MARKUP

from loadplan.report import charts, formulas, wording

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
DRAWN = "[...document.querySelectorAll('.chart')].filter(chart => chart.querySelector('.trace')).length"


def test_users_text_stays_text(electric):
    assert MARKUP in electric.text
    assert "<img" not in electric.markup
    figure = charts.plot(charts.lines([1, 2], [("<a href='x'>a</a>", [1, 2]), ("b", [2, 1])]), "<b>")
    assert "<" not in str(figure)
    assert charts.legend(figure)[0][0] == "<a href='x'>a</a>"


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium is not installed")
def test_every_chart_draws_offline_without_error(electric):
    playwright = pytest.importorskip("playwright.sync_api")
    complaints, requests = [], []
    with playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=CHROMIUM).new_page(viewport={"width": 390, "height": 800})
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        page.set_default_timeout(120_000)
        page.goto(electric.path.as_uri())
        page.locator(".chart").first.scroll_into_view_if_needed()
        page.wait_for_selector(".chart .trace", state="attached")
        assert page.evaluate(DRAWN) < len(electric.charts) / 4
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        assert page.pdf().startswith(b"%PDF")
        assert page.evaluate(DRAWN) == len(electric.charts)
        assert page.locator("details[open]").count() == 0
        assert page.inner_text("h1") == MARKUP
    assert complaints == []
    assert requests == [electric.path.as_uri()]


def test_wording():
    assert wording.figures([1234.56, -0.2, np.nan]) == ["1,235", "0", ""]
    assert wording.figures([12.3456, -1], sign="+") == ["+12.35", "−1.00"]
    assert wording.percents([0.0123, -0.0001, -0.5]) == ["+1.2%", "0.0%", "−50.0%"]
    assert [wording.pace(rate) for rate in (0.02, -0.0002)] == ["grows 2.0% a year", "stays level"]
    assert [wording.clock_hour(hour) for hour in (1, 12, 18, 24)] == [
        "12 to 1 am",
        "11 am to 12 pm",
        "5 to 6 pm",
        "11 pm to 12 am",
    ]
    assert wording.listed(list("abcde"), 3) == "a, b and 3 more"


def test_a_stack_of_many_parts_keeps_its_sum():
    parts = pd.DataFrame([range(-5, 25)], [2030], [f"part {place}" for place in range(30)])
    traces = charts.stacked(charts.largest_first(parts), "GWh")["data"]
    assert [traces[0]["name"], traces[-1]["name"]] == ["part 29", "24 others"]
    assert sum(trace["y"][0] for trace in traces) == sum(range(-5, 25))


def test_an_equation_reads_as_it_was_fitted():
    coefficients = [
        ("constant", "term", 2),
        ("a - b", "term", -0.5),
        ("log(c + 1)", "fixed", 3),
        ("ar(12)", "error", 0.4),
    ]
    assert formulas.equation("use", {"form": "log", "scale": "days"}, coefficients).splitlines() == [
        "log(use / scale) =",
        "    2",
        "  − 0.5 × (a - b)",
        "  + 3 × log(c + 1)",
        "  + error[t]",
        "error[t] = noise[t] + 0.4 × error[t−12]",
        "scale = days",
    ]


def test_settings_read_back_as_toml():
    settings = {"name": 'A "B"', "classes": {"ku.residential": {"terms": ["hdd(60)"]}}, "units": {"2030": 5, "2040": 9}}
    assert tomllib.loads("\n".join(formulas.setting_lines(settings))) == settings
