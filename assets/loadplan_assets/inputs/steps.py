"""A step for each input file, and what the sales history spans."""

import inspect
from collections.abc import Callable
from typing import Any

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Step, step
from loadplan_assets.inputs.cells.names import QUANTITIES, heading
from loadplan_assets.inputs.kinds.weather import sales_coverage
from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.read import read_input
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.columns import Table, facts_of, name_of, renamed
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.inputs import InputSettings
from loadplan_schemas.tables import input_tables
from loadplan_schemas.tables.inputs import CUSTOMER_CLASSES, HISTORY_SPAN, WEATHER_COVERAGE


def _needs(schema: Table) -> list[str]:
    """Only these are in the step's fingerprint, so a change of fuel does not read the weather again."""
    needs = {
        "timezone": any(name in ("hour_start_utc", "hour_of_year") for name in schema.columns),
        "fuel": any(heading(name).unit in QUANTITIES for name in schema.columns),
        "temperature_unit": any(name in ("tavg", "temperature") for name in schema.columns),
        "customer_classes": "company" in schema.columns and facts_of(schema)["input"] != "sales",
    }
    return [name for name, needed in needs.items() if needed]


def _reader(schema: Table, recent: dict[str, tuple[Frame, Findings]], for_scenario: bool) -> Callable[..., Any]:
    """`recent` holds the study's own table, so that a scenario with the same bytes does not parse them again."""

    def read(files: tuple[InputFile, ...], options: InputSettings, findings: Findings, **settings: Any) -> Frame:
        classes = settings.pop("customer_classes", None)
        question = repr([[(file.label, file.digest()) for file in files], options, settings]) if is_twice else ""
        if for_scenario and question in recent:
            frame, noticed = recent[question]
            findings.extend(noticed)
        else:
            replacement = for_scenario or any(file.label.startswith("scenarios/") for file in files)
            frame = read_input(files, Reading(schema, options, findings, replacement=replacement, **settings))
        if is_twice and not for_scenario:
            recent.clear()
            recent[question] = frame, Findings(findings)
        one_company = classes is not None and (classes["company"] == "").all() and frame["company"].nunique() == 1
        return frame.assign(company="") if one_company else frame.copy(deep=False)

    is_twice = facts_of(schema)["role"] == "both"
    names = ["files", "options", "findings", *_needs(schema)]
    signature = inspect.Signature([inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in names])
    read.__signature__ = signature  # type: ignore[attr-defined]
    return read


def _steps(name: str, schema: Table) -> list[Step]:
    role = facts_of(schema)["role"]
    recent: dict[str, tuple[Frame, Findings]] = {}
    steps = [
        Step(name_of(schema), _reader(schema, recent, False), (schema,), "inputs", role == "assumption", reads=name)
    ]
    if role == "both":
        twin = renamed(schema, f"scenario_{name}", f"{schema.description} As the scenario has them.")
        steps.append(Step(name_of(twin), _reader(schema, recent, True), (twin,), "inputs", True, reads=name))
    return steps


INPUT_STEPS = [reader for name, schema in input_tables().items() for reader in _steps(name, schema)]


@step(HISTORY_SPAN, serves="inputs")
def history_span(input_sales: Frame) -> Frame:
    return Frame({"first_month": [input_sales["month"].min()], "last_month": [input_sales["month"].max()]})


@step(CUSTOMER_CLASSES, serves="inputs")
def customer_classes(input_sales: Frame) -> Frame:
    return input_sales[["company", "class"]].drop_duplicates()


@step(WEATHER_COVERAGE, serves="inputs")
def weather_coverage(input_weather: Frame, history_span: Frame, findings: Findings) -> Frame:
    first, last = history_span.iloc[0]
    return sales_coverage(input_weather.dropna(subset="tavg"), first, last + pd.offsets.MonthEnd(), findings)
