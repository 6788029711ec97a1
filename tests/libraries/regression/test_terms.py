from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from loadplan_assets.libraries.regression import Variables
from loadplan_assets.libraries.regression.equation import Equation
from loadplan_assets.libraries.regression.terms import columns_of
from loadplan_schemas.findings import StudyError
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.term_syntax import parse

NAN = np.nan
FRAME = pd.DataFrame(
    {"x": [1, 4, 9, 16], "Odd name": 2, "hdd_60": [5, 6, 7, 8], "calendar_hdd_60": [10, 20, 40, 80], "hdd_-5": 3},
    pd.date_range("2019-11", periods=4, freq="MS"),
)


def values(term, calendar=False):
    equation = Equation("test", ModelSettings(terms=[term], constant=False))
    return equation.design(replace(Variables.of(FRAME), calendar=calendar))


@pytest.mark.parametrize(
    ("term", "expected"),
    [
        ("1 + 2 * x ^ 0.5", [3, 5, 7, 9]),
        ("-x^2 / x - 1 - 1", [-3, -6, -11, -18]),
        ("2^3^2 * x^-1", [512, 128, 512 / 9, 32]),
        ("'Odd name' * X", [2, 8, 18, 32]),
        ("min(x, 5) + max(x, 5)", [6, 9, 14, 21]),
        ("exp(2 * log(x))", [1, 16, 81, 256]),
        ("lag(x, 2)", [NAN, NAN, 1, 4]),
        ("moving_average(x, 2)", [NAN, 2.5, 6.5, 12.5]),
        ("growth(x, 1)", [NAN, 3, 1.25, 7 / 9]),
        ("hdd(60) * months(dec, january)", [0, 6, 7, 0]),
        ("hdd(-5)", [3, 3, 3, 3]),
        ("hdd(60, 0.7)", [NAN, 17, 34, 68]),
        ("days(0.5)", [NAN, 30.5, 31, 30]),
        ("weekdays", [21, 22, 23, 20]),
        ("weekend_days", [9, 9, 8, 9]),
        ("month(2019-12)", [0, 1, 0, 0]),
        ("year(2020)", [0, 0, 1, 1]),
        ("from(2019-12)", [0, 1, 1, 1]),
        ("until(2019-12)", [1, 1, 0, 0]),
        ("between(2019-12, 2020-01)", [0, 1, 1, 0]),
        ("pattern(dec=1, jan=-1.5)", [0, 1, -1.5, 0]),
        ("12 * trend", [238, 239, 240, 241]),
        ("12 * trend(2019-12)", [0, 0, 1, 2]),
        ("12 * damped_trend(2019-12, 1)", [-1, 0, 0.5 / np.log(2), 0.75 / np.log(2)]),
    ],
)
def test_a_term_has_its_hand_calculated_values(term, expected):
    np.testing.assert_allclose(values(term)[:, 0], expected)


@pytest.mark.parametrize(
    ("term", "expected"),
    [("hdd(60, 0.7)", [10, 20, 40, 80]), ("(hdd(60) + lag(hdd(60))) / 2", [5, 6, 7, 8]), ("lag(x)", [NAN, 1, 4, 9])],
)
def test_calendar_months_undo_billing_delays_but_no_other_lag(term, expected):
    np.testing.assert_allclose(values(term, calendar=True)[:, 0], expected)


def test_terms_with_several_columns():
    assert list(columns_of("x*fourier(1)")) == ["x * sin(1)", "x * cos(1)"]
    assert list(columns_of("hdd(60)*each_month(jun,jul)")) == ["hdd(60) * month(jun)", "hdd(60) * month(jul)"]
    counts = [len(columns_of(term)) for term in ("months", "each_month", "fourier(6)", "pdl(x, 12, 2)")]
    assert counts == [11, 12, 11, 3]


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("hhd(60)", 'Did you mean "hdd"'),
        ("trendd", 'Did you mean "trend"'),
        ("xheat", "end_uses.csv"),
        ("lag(x, 0.5)", "whole number"),
        ("hdd(60, 70)", "a share from 0 to 1"),
        ("month(2019)", "should be a month"),
        ("log(x, 2)", "log(price)"),
        ("pdl(x, 1, 2)", "cannot exceed"),
        ("months * months * months", "more than 150 columns"),
        ("__import__(os)", "no function"),
    ],
)
def test_a_wrong_term_is_refused_by_name(term, words):
    with pytest.raises(StudyError) as refused:
        values(term)
    assert all(part in str(refused.value) for part in ("model test", term, words))


@pytest.mark.parametrize("term", ["", "x y", "x **2", "log(x", "x; y", "(" * 200, "1e999"])
def test_bad_grammar_is_refused_with_the_settings(term):
    with pytest.raises(ValidationError, match="in the term"):
        ModelSettings(terms=[term])


ARITHMETIC = st.recursive(
    st.sampled_from(["x", "2", "0.5", "'Odd name'"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/^"), inner) | inner.map("(-{})".format),
    max_leaves=8,
)


@given(ARITHMETIC)
@settings(max_examples=100)
def test_the_standard_spelling_is_the_same_term(term):
    assert parse(str(parse(term))) == parse(term)


PIECES = ["x", "2", "0", "jan", "2020-01", "hdd(", "lag(", "pdl(", "pattern(", "fourier(", "months", *"(),=-*^"]


@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
@settings(max_examples=200)
def test_any_text_gives_values_or_a_refusal(term):
    try:
        assert len(values(term)) == 4
    except (StudyError, ValidationError) as refused:
        assert "in the term" in str(refused)
