"""Whether each fitted model makes physical and statistical sense."""

import re
import tomllib
from collections.abc import Iterator

import pandas as pd

from loadplan_assets.review.verdicts import Row

SAE_RANGE = (0.5, 2.0)
DURBIN_WATSON_RANGE = (1.2, 2.8)
PERSISTENT = (
    "Its errors run in streaks, as when a trend is missing, so its t-statistics flatter. Add a driver, or ar = 1."
)
ALTERNATING = (
    "High months follow low ones. Set ma = 1 or, if billed sales have varying read dates, add a read_schedule."
)
WRONG_SIGN = "The usual cause is another term that moves with it. Remove one of the two, or set its value in fixed."
SAE_VARIABLES = ("xheat", "xcool", "xlight", "xother")
EXPECTED_SIGNS = {
    "heating": (r"hdd\(|\b(xheat|heat_var|peak_hdd|max_hd)\b", 1),
    "cooling": (r"cdd\(|\b(xcool|cool_var|peak_cdd|sum_cd|max_cd3)\b", 1),
    "other use": (r"\b(xother|xlight|base_var)\b", 1),
    "price": (r"\bprice\b", -1),
    **{driver: (rf"\b{driver}\b", 1) for driver in ("income", "employment", "gdp", "households", "population")},
}
MONTH_BINARIES = {"months", "each_month"}
LAG_SHAPE = r"\bpdl\(.*, \d+, \d+, [1-9]\d*\)"
"""The later coefficients of a distributed lag, which add nothing in the long run."""
TURNS_THE_SIGN = r"\^\s*\(?-|/\s*\(?[a-z]|\s-\s|^-"


def coefficient_signs(coefficients: pd.DataFrame) -> Iterator[Row]:
    """Terms of a kind are judged together, since one of two bases or lags may rightly offset the other."""
    terms = coefficients[coefficients["kind"].isin(["term", "fixed"]) & ~coefficients["term"].str.contains(LAG_SHAPE)]
    for model, rows in terms.groupby("model", sort=False):
        effects: dict[str, float] = {}
        for term, coefficient, contribution in rows[["term", "coefficient", "contribution"]].itertuples(index=False):
            kind = next((kind for kind, (pattern, _) in EXPECTED_SIGNS.items() if re.search(pattern, term)), None)
            is_weather = kind in ("heating", "cooling", "other use")
            if kind and (is_weather or not re.search(TURNS_THE_SIGN, term)):
                effects[kind] = effects.get(kind, 0) + (contribution if is_weather else coefficient)
        wrong = [kind for kind, effect in effects.items() if effect * EXPECTED_SIGNS[kind][1] < 0]
        if effects:
            detail = f"the terms for {' and '.join(wrong or effects)} have the {'wrong' if wrong else 'expected'} sign."
            yield Row(str(model), not wrong, detail, WRONG_SIGN)


def sae_coefficients(coefficients: pd.DataFrame) -> Iterator[Row]:
    """An SAE variable is itself an estimate of use, so its coefficient should be near 1."""
    for row in coefficients[coefficients["term"].isin(SAE_VARIABLES)].itertuples():
        near = SAE_RANGE[0] <= row.coefficient <= SAE_RANGE[1]
        detail = f"the coefficient is {row.coefficient:.2f} (limits {SAE_RANGE[0]:g} and {SAE_RANGE[1]:g})."
        advice = (
            f"The end-use data probably {'over' if row.coefficient < 1 else 'under'}state this use in your territory. "
            "Check its saturations and intensities in end_uses."
        )
        yield Row(f"{row.model} {row.term}", near, detail, advice)


def residual_autocorrelation(statistics: pd.DataFrame) -> Iterator[Row]:
    """Only a model that estimates more than a level and its seasons has standard errors that anyone leans on."""
    for row in statistics[statistics["durbin_watson"].notna() & (statistics["parameters"] > 0)].itertuples():
        if set(tomllib.loads(str(row.equation)).get("terms", [])) <= MONTH_BINARIES:
            continue
        (low, high), found = DURBIN_WATSON_RANGE, row.durbin_watson
        detail = f"the Durbin-Watson statistic is {found:.2f} (limits {low} and {high})."
        yield Row(row.model, low <= found <= high, detail, ALTERNATING if found > 2 else PERSISTENT)
