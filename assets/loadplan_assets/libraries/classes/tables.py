"""Long tables of classes as arrays by month and class, and back."""

from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from loadplan_schemas.columns import class_label
from loadplan_schemas.findings import did_you_mean, refusal

CLASS_KEY = ["company", "class"]
CLASS_MONTH = [*CLASS_KEY, "month"]


def _class_codes(table: pd.DataFrame) -> tuple[np.ndarray, list[tuple[str, str]]]:
    """Each row's position among the table's classes, and those classes in order."""
    (company, companies), (own, names) = (pd.factorize(table[name], sort=True) for name in CLASS_KEY)
    codes, pairs = pd.factorize(company * len(names) + own, sort=True)
    every = list(product(companies.tolist(), names.tolist()))
    return codes, [every[pair] for pair in pairs]


@lru_cache(maxsize=16)
def _class_index(keys: tuple[tuple[str, str], ...]) -> pd.MultiIndex:
    return pd.MultiIndex.from_tuples(keys, names=CLASS_KEY)


def by_class(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """One column of a table, with a row a month and a column a class."""
    (codes, keys), (rows, months) = _class_codes(table), pd.factorize(table["month"], sort=True)
    wide = np.full((len(months), len(keys)), np.nan)
    wide[rows, codes] = table[column].to_numpy(float)
    return pd.DataFrame(wide, months.rename("month"), _class_index(tuple(keys)))


def class_totals(
    table: pd.DataFrame, columns: list[str], classes: pd.MultiIndex, months: pd.DatetimeIndex
) -> np.ndarray:
    """Each of these columns summed by month and class, 0 where there is no row. The axes are column, month, class."""
    codes, keys = _class_codes(table)
    places = {key: place for place, key in enumerate(classes)}
    column = np.array([places.get(key, -1) for key in keys], dtype=int)[codes]
    row = months.get_indexer(table["month"])
    inside = (row >= 0) & (column >= 0)
    cell, size = (row * len(classes) + column)[inside], len(months) * len(classes)
    sums = [np.bincount(cell, table[name].to_numpy(float)[inside], size) for name in columns]
    return np.array(sums, dtype=float).reshape(len(columns), len(months), len(classes))


def classes_of(table: pd.DataFrame) -> pd.MultiIndex:
    return _class_index(tuple(_class_codes(table)[1]))


def class_rows(classes: pd.MultiIndex, months: pd.DatetimeIndex, **columns: np.ndarray | pd.DataFrame) -> pd.DataFrame:
    """Arrays with a row a month and a column a class, as one long table."""
    keys = {name: classes.get_level_values(name).repeat(len(months)) for name in CLASS_KEY}
    values = {name: np.asarray(wide).T.ravel() for name, wide in columns.items()}
    return pd.DataFrame({**keys, "month": np.tile(months, len(classes)), **values})


def refuse_unknown(table: pd.DataFrame, classes: pd.MultiIndex, file: str) -> None:
    """Every class in an input must be one that has sales."""
    for company, name in table[CLASS_KEY].drop_duplicates().itertuples(index=False):
        if (company, name) not in classes:
            label = class_label(company, name)
            hint = did_you_mean(label, [class_label(*key) for key in classes])
            raise refusal("unknown_class", f'{file}: there is no class "{label}" in sales. {hint}', file)


def as_billed(calendar: np.ndarray, month_before: np.ndarray, prior_share: np.ndarray) -> np.ndarray:
    """A month's bills hold `prior_share` of the month before's use, and the rest of its own."""
    return (1 - prior_share) * calendar + prior_share * np.vstack([month_before, calendar[:-1]])
