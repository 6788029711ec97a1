"""One input of a study, read by itself."""

from contextlib import suppress
from pathlib import Path

import pandas as pd

from loadplan.study import BASE, load_study
from loadplan_assets.inputs.reading import Reading, companies_of, follows_sales
from loadplan_assets.inputs.sales.load_alone import read_or_derive
from loadplan_schemas.columns import facts_of, validated
from loadplan_schemas.findings import Findings, StudyError, did_you_mean, refusal
from loadplan_schemas.tables import input_tables
from loadplan_schemas.units import published_name


def read_one(folder: Path, name: str) -> tuple[pd.DataFrame, Reading]:
    """The table under its published column names, and how it was read."""
    if name not in input_tables():
        raise refusal("unknown_input", f'There is no input "{name}". {did_you_mean(name, input_tables())}')
    study, schema = load_study(folder), input_tables()[name]
    files, base = study.files(name, BASE if facts_of(schema)["role"] == "assumption" else None), study.base
    reading = Reading(schema, study.options(name, BASE), Findings(), base.timezone, base.fuel, base.temperature_unit)
    if files and follows_sales(schema):
        with suppress(StudyError):  # sales only tell whether a column of zones names companies
            reading.companies = companies_of(read_one(folder, "sales")[0])
    try:
        frame = validated(schema, read_or_derive(files, reading))
    except StudyError as error:
        raise StudyError(dict.fromkeys([*reading.findings, *error.findings])) from None
    return frame.rename(columns={column: published_name(column, base.fuel) for column in schema.columns}), reading
