"""The budgets that frozen vintages hold: `vintages/NAME/budget/TABLE.parquet`."""

from collections.abc import Iterable

import pandas as pd
from pandera.errors import SchemaError, SchemaErrors

from loadplan_assets.inputs.locate import InputFile
from loadplan_schemas.columns import Table, empty, name_of, validated
from loadplan_schemas.findings import Findings


def read_budgets(files: Iterable[InputFile], schema: Table, findings: Findings) -> pd.DataFrame:
    """One table from every vintage. A vintage is named by its folder, and a damaged one is left out."""
    frames = []
    for file in files:
        if file.path.stem != name_of(schema):
            continue
        try:
            rows = pd.read_parquet(file.path).assign(vintage=file.path.parents[1].name)
            frames.append(validated(schema, rows.reindex(columns=list(schema.columns))))
        except (OSError, ValueError, TypeError, SchemaError, SchemaErrors):
            message = f"{file.label} is damaged, so that vintage is left out of the review. Restore it from a backup."
            findings.warn("vintage_damaged", message, file.label)
    return pd.concat(frames) if frames else empty(schema)
