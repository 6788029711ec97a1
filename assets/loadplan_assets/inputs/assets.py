"""An asset for each input file, and the span and classes of the sales history."""

from collections.abc import Callable

import pandas as pd

from loadplan_assets.declare import Step, asset
from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.plain import read_plain
from loadplan_schemas.columns import Table, facts_of, name_of, renamed
from loadplan_schemas.findings import Findings
from loadplan_schemas.tables import input_tables
from loadplan_schemas.tables.inputs import CUSTOMER_CLASSES, HISTORY_SPAN


def _reader(schema: Table) -> Callable[..., pd.DataFrame]:
    def read(files: tuple[InputFile, ...], timezone: str, findings: Findings) -> pd.DataFrame:
        return read_plain(schema, files, timezone)

    return read


def _steps(name: str, schema: Table) -> list[Step]:
    role = facts_of(schema)["role"]
    steps = [Step(name_of(schema), _reader(schema), (schema,), role == "assumption", reads=name)]
    if role == "both":
        twin = renamed(schema, f"scenario_{name}", f"{schema.description} As the scenario has them.")
        steps.append(Step(name_of(twin), _reader(schema), (twin,), True, reads=name))
    return steps


INPUT_STEPS = [step for name, schema in input_tables().items() for step in _steps(name, schema)]


@asset(HISTORY_SPAN)
def history_span(input_sales: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"first_month": [input_sales["month"].min()], "last_month": [input_sales["month"].max()]})


@asset(CUSTOMER_CLASSES)
def customer_classes(input_sales: pd.DataFrame) -> pd.DataFrame:
    return input_sales[["company", "class"]].drop_duplicates()
