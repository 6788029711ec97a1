"""Review rows, and the warning-level asset check that each kind of row gives."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from loadplan_assets.declare import Verdict

MOST_SHOWN = 3


class Row(NamedTuple):
    subject: str
    passed: bool
    detail: str


def review_table(**checks: Iterable[Row]) -> pd.DataFrame:
    rows = [(name, *row) for name, found in checks.items() for row in found]
    return pd.DataFrame(rows, columns=["check_name", *Row._fields])


def verdict(review: pd.DataFrame, check_name: str) -> Verdict:
    """Whether all of one check's rows passed, with the first few that did not."""
    rows = review[review["check_name"] == check_name]
    failed = rows[~rows["passed"]]
    if failed.empty:
        return Verdict(True, f"All {len(rows)} are within the limit." if len(rows) else "There is nothing to compare.")
    shown = [f"{row.subject}: {row.detail}" for row in failed.head(MOST_SHOWN).itertuples()]
    more = f" {len(failed) - MOST_SHOWN} more are in the report." if len(failed) > MOST_SHOWN else ""
    return Verdict(False, " ".join(shown) + more)
