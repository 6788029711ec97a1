"""The checks that a reviewer would make, and those on loadplan's own arithmetic."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan.report import charts
from loadplan.report.blocks import Block, Chart, Fold, Table, Text
from loadplan.report.outlook import THOUSAND, Outlook
from loadplan.report.source import Source, once
from loadplan.report.wording import counted, listed, sentence, words

REVIEWS = "('forecast_review', 'model_review')"
MOST_VINTAGES = 4


def blocks(outlook: Outlook) -> Iterator[Block]:
    source = outlook.source
    reviews, checks, doubts = _reviews(source), _asset_checks(source), failed(source)
    passed, count = tally(source)
    yield Text(
        f"{passed} of {count} checks on history and scenario {source.lead} passed. "
        "A check outside its limit is a reason to look, not an error: a forecast may depart from history on purpose."
    )
    if len(doubts):
        yield _table("To look at", doubts)
    if len(source.fresh) > 1:
        yield from _other_scenarios(source)
    for title, rows in (("The forecast and the models", reviews), ("The books and the data", checks)):
        yield Fold(f"{title}: {counted(len(rows), 'check')}", [_table(title, rows)])
    if source.has("vintage_sales"):
        yield _vintages(outlook)
    else:
        text = (
            "loadplan freeze would keep this forecast, so that later runs show their change from it and the variance."
        )
        yield Text(text, "missing")


def _vintages(outlook: Outlook) -> Chart:
    timeline, sales = outlook.timeline, outlook.sales
    frozen = outlook.source.query(
        """select vintage, month, sum(billed_mwh) as total from vintage_sales
           group by all order by max(frozen_utc) desc, vintage desc"""
    )
    latest = list(frozen.groupby("vintage", sort=False))[:MOST_VINTAGES]
    traces = []
    for name, rows in latest:
        months = timeline.monthly(rows, "total") / THOUSAND
        # A vintage that began in mid-year has that year's earlier months as they were.
        begun = np.isfinite(months).reshape(-1, 12).any(axis=1)
        years = np.where(begun, sales.yearly(np.where(np.isfinite(months), months, sales.actual)), np.nan)
        x, y = (timeline.years, years) if timeline.long else (timeline.months, months)
        traces.append(charts.line(f"Vintage {name}", x, y, charts.ANY, "dash"))
    figure = sales.by_year(*traces) if timeline.long else sales.by_month(*traces)
    return Chart("Billed sales against the base of the latest frozen vintages", figure, width="full")


def _reviews(source: Source) -> pd.DataFrame:
    return source.query(f"from {source.rows('forecast_review')} union all by name from {source.rows('model_review')}")


def _asset_checks(source: Source) -> pd.DataFrame:
    """Without those that only summarise the review tables."""
    return source.query(
        f"""select check_name, asset as subject, passed, detail from asset_checks
            where scenario in ('', $lead) and asset not in {REVIEWS}"""
    )


@once
def failed(source: Source) -> pd.DataFrame:
    rows = pd.concat([_asset_checks(source), _reviews(source)])
    return rows[~rows["passed"].astype(bool)]


def tally(source: Source) -> tuple[int, int]:
    """The checks that passed, and all of them."""
    count = len(_reviews(source)) + len(_asset_checks(source))
    return count - len(failed(source)), count


def _table(title: str, rows: pd.DataFrame) -> Table:
    columns = {
        "Check": [sentence(words(name)) for name in rows["check_name"]],
        "Subject": rows["subject"],
        "Result": ["Passed" if passed else "Look" for passed in rows["passed"]],
        "Detail": map(sentence, rows["detail"]),
    }
    return Table.of(title, columns, labels=4, styles=["" if passed else "flagged" for passed in rows["passed"]])


def _other_scenarios(source: Source) -> Iterator[Block]:
    rows = source.query(
        f"""select * from (
                select scenario, check_name, subject, detail from forecast_review where not passed union all
                select scenario, check_name, asset, detail from asset_checks where not passed
                and asset not in {REVIEWS})
            where scenario in $fresh and scenario != $lead"""
    )
    alike = rows.groupby(["check_name", "subject", "detail"], sort=False)["scenario"].agg(list).reset_index()
    columns = {
        "Scenarios": [listed(names, len(names)) for names in alike["scenario"]],
        "Check": [sentence(words(name)) for name in alike["check_name"]],
        "Subject": alike["subject"],
        "Detail": map(sentence, alike["detail"]),
    }
    if len(rows):
        table = Table.of("Outside their limits", columns, labels=4)
        yield Fold(f"To look at in other scenarios: {counted(len(rows), 'check')}", [table])
