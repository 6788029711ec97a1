"""Review rows, and the warning-level asset check that each kind of row gives."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from loadplan_assets.declare import Verdict
from loadplan_assets.review.years import TOTAL

MOST_SHOWN = 2


class Row(NamedTuple):
    """`detail` gives the figures and the limit. `advice` is the likely cause and the remedy, should it fail."""

    subject: str
    passed: bool
    detail: str
    advice: str


def against(change: float) -> str:
    return f"{abs(change):.1%} {'above' if change >= 0 else 'below'}"


def review_table(**checks: Iterable[Row]) -> pd.DataFrame:
    rows = [
        (name, subject, passed, detail if passed else f"{detail} {advice}", "" if passed else advice)
        for name, found in checks.items()
        for subject, passed, detail, advice in found
    ]
    return pd.DataFrame(rows, columns=["check_name", *Row._fields])


def verdict(review: pd.DataFrame, check_name: str) -> Verdict:
    """Whether all of one check's rows passed. If not, the first few that did not, with each piece of advice once."""
    rows = review[review["check_name"] == check_name]
    repeats_the_only_class = rows.duplicated("detail") & rows["subject"].str.startswith(TOTAL)
    failed = rows[~rows["passed"] & ~repeats_the_only_class]
    if failed.empty:
        passes = {0: "There is nothing to compare.", 1: "The one comparison passes."}
        return Verdict(True, passes.get(len(rows), f"All {len(rows)} comparisons pass."))
    shown, others = failed.head(MOST_SHOWN), len(failed) - MOST_SHOWN
    parts = [
        " ".join([*(f"{row.subject}: {row.detail.removesuffix(f' {advice}')}" for row in alike.itertuples()), advice])
        for advice, alike in shown.groupby("advice", sort=False)
    ]
    return Verdict(False, " ".join(parts + [f"The report has {others} more."] * (others > 0)))
