"""Models in words."""

import tomllib

import pytest

from loadplan_assets.class_models.words import described
from loadplan_assets.libraries.regression.settings_text import toml_comment
from loadplan_schemas.settings.classes import ClassModel


@pytest.mark.parametrize(
    ("settings", "line"),
    [
        (
            {"terms": ["cdd(65)", "log(price)", "gdp / population"]},
            "Driven by: the weather, the real price and GDP per person.",
        ),
        ({"terms": ["0.4 * hdd(50) + 0.6 * hdd(55)"]}, "Estimated: a constant; heating degree days at 50 and 55 °F."),
        (
            {"terms": ["month(feb)", "month(2008-08)"], "ar": 1},
            "Estimated: a constant; binaries for February and 2008-08; AR(1) errors.",
        ),
        (
            {"terms": ["(income - cpi) * hdd_wind(60)"], "constant": False},
            "Estimated: (income less the CPI) times wind-adjusted heating degree days at 60 °F.",
        ),
        (
            {"terms": ["income"], "priors": {"income": [0.2, 0.1]}},
            "Estimated: a constant; income (drawn toward 0.2 by a prior).",
        ),
        (
            {"terms": ["log(price)"], "form": "log", "fixed": {"log(price)": -0.15}},
            "Imposed: an elasticity of -0.15 to the real price.",
        ),
        (
            {"terms": [], "scale": "3 * households * income^0.2"},
            "Imposed: a level in proportion to households; an elasticity of 0.2 to income.",
        ),
        (
            {"terms": [], "scale": "0.99^damped_trend(2021-12, 48)"},
            "Imposed: an unexplained drift of -1.00% a year, which halves every 4 years ahead.",
        ),
        ({"terms": [], "scale": "2^until(2013-12)"}, "Not counted as growth: a step of -50.0% in 2014-01."),
        (
            {"terms": [], "scale": "1.08^(from(2021-07) * max(1 - trend(2021-12), 0.25))"},
            "Not counted as growth: +8.0% from 2021-07, of which 25% stays after the first forecast year.",
        ),
        (
            {"terms": [], "exclude": ["2020-04..2020-06"], "weights": {"2012-05": 0.5}},
            "Set aside: 2020-04 to 2020-06, left out of the fit; 2012-05, given less weight.",
        ),
        ({"terms": ["days(0.7)"]}, "A bill holds 70% of its own month, and the rest of the last."),
        (
            {"method": "tied", "tied_to": "homes"},
            "Total sales: held at the latest ratio to homes. It is as written in study.toml.",
        ),
    ],
)
def test_a_setting_is_said(settings, line):
    assert line in described("sales", ClassModel(**settings), "F")


def test_a_name_cannot_break_out_of_a_comment():
    lines = described("sales", ClassModel(terms=["'jobs\n[evil]\x7f'"]), "F")
    assert tomllib.loads("".join(map(toml_comment, lines))) == {}
