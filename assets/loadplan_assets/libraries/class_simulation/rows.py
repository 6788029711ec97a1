"""From monthly arrays to the long tables that are published."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from loadplan_assets.libraries.regression.variables import month_index

Block = tuple[Sequence[str], np.ndarray, Mapping[str, np.ndarray]]
"""The labels that some rows share, their months, and their values by column."""


def long_table(labels: Sequence[str], blocks: Sequence[Block]) -> pd.DataFrame:
    if not blocks:
        return pd.DataFrame()
    block = np.repeat(np.arange(len(blocks)), [len(months) for _, months, _ in blocks])
    table = {name: pd.array([row[0][at] for row in blocks], "str").take(block) for at, name in enumerate(labels)}
    table["month"] = month_index(np.concatenate([months for _, months, _ in blocks]))
    return pd.DataFrame(table | {name: np.concatenate([row[2][name] for row in blocks]) for name in blocks[0][2]})


def kept(labels: Sequence[str], months: np.ndarray, values: Mapping[str, np.ndarray], keep: np.ndarray) -> Block:
    return labels, months[keep], {name: series[keep] for name, series in values.items()}
