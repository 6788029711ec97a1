"""Tables in blocks, each under a heading that gives its year, its class or what it measures."""

import re

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.dates import MONTHS, period
from loadplan_assets.inputs.cells.names import slug
from loadplan_assets.inputs.layout.across import spread_headers
from loadplan_assets.inputs.layout.vocabulary import BLOCK, SYNONYMS, spelling

YEAR = r"(?<![\d.,/-])((?:19|20)\d\d)(?![\d,/-]|\.\d)"


def headings_of(
    body: pd.DataFrame, headers: list[str], above: list[str], known: set[str]
) -> tuple[pd.DataFrame, np.ndarray]:
    """The columns that the blocks' headings give, and which rows are headings or repeat the header.

    `above` holds what may head the first block, likeliest first: the lines over the header, the sheet, the file.
    """
    nothing = pd.DataFrame(index=body.index), np.zeros(len(body), bool)
    if len(headers) < 2 or body.empty or not _may_have_blocks(body, headers):
        return nothing
    filled = (body != "").sum(axis=1)
    repeats = body.iloc[:, 1:].eq(headers[1:]).all(axis=1) & (len(headers) > 2)
    lone = body[(filled == 1) & ~repeats].sum(axis=1).astype("str")
    lone = lone[
        [
            slug(text) not in MONTHS and (found is None or found.months == 12)
            for text in lone
            for found in [period(text)]
        ]
    ]
    texts = pd.concat([lone, body[0][repeats & (body[0] != headers[0])]]).sort_index()
    has_corners = (repeats & (body[0] != headers[0])).any() or re.fullmatch(YEAR, headers[0])
    above = [headers[0], *above] if has_corners else above
    years = texts.str.extract(YEAR)[0].dropna()
    first_year = next((found[0] for text in above if len(found := [*set(re.findall(YEAR, text))]) == 1), None)
    columns = {}
    if (first_year or len(years)) and _lacks_years(body[~repeats & (filled > 1)], headers):
        columns["year"] = years.reindex(body.index).ffill().fillna(first_year or "")
        texts, lone = texts.drop(years.index), lone[lone.index.isin(years.index)]
    else:
        lone = lone[:0]
    texts = texts[(body[0][texts.index] != "") & ~texts.str.fullmatch(r"[\d\W]+")]
    if len(texts) and (repeats.any() or texts.index[0] == body.index[0]):
        names = texts.reindex(body.index).ffill().fillna(above[0] if above else "")
        used = names[~repeats & (filled > 1)].unique()
        if len(used) > 1:
            are_measures = spread_headers(headers) and all(spelling(name) in known for name in used)
            columns["measure" if are_measures else BLOCK], lone = names, pd.concat([lone, texts[texts.isin(used)]])
    if not columns:
        return nothing
    return pd.DataFrame(columns, dtype="str"), (repeats | body.index.isin(lone.index)).to_numpy()


def _may_have_blocks(body: pd.DataFrame, headers: list[str]) -> bool:
    """A quick look, which nearly every plain table fails."""
    has_months = any(slug(text) in (*MONTHS, "12") for text in (*headers, *body.iloc[0, :3].tolist()))
    return has_months or bool(((body[1] == "") | (body[1] == headers[1]) | (body[0] == "")).any())


def _lacks_years(rows: pd.DataFrame, headers: list[str]) -> bool:
    """Whether the table has months of the calendar year, across or down, and does not say of which year."""
    spread = spread_headers([header for header in headers if header])
    after = headers.index(spread[1][-1]) if spread else len(headers)
    if any(spelling(header) in ("year", *map(spelling, SYNONYMS["year"])) for header in headers[:after]):
        return False
    if rows.empty or (spread and spread[0] != "month") or rows[0].str.fullmatch(YEAR).all():
        return False
    for texts in [spread[1]] if spread else (rows[column].iloc[:12].tolist() for column in rows.columns[:3]):
        months = [MONTHS.get(slug(text)) or (int(text) if spread and text.isdigit() else 0) for text in texts]
        if len(known := [month for month in months if month]) > len(texts) / 2:
            return known == sorted(known)  # from July to June it is a fiscal year, and spans two
    return False
