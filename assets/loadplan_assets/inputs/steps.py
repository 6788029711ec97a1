"""A step for each input file, and what the sales history spans."""

import inspect
from collections.abc import Callable
from typing import Any

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.declare import Step, step
from loadplan_assets.inputs.agreement import check_companies, hourly_against_daily, sales_coverage
from loadplan_assets.inputs.cells.names import QUANTITIES, heading
from loadplan_assets.inputs.cells.units import PER_CUSTOMER
from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.reading import Reading, companies_of, follows_sales
from loadplan_assets.inputs.sales.load_alone import read_or_derive
from loadplan_schemas.columns import Table, facts_of, name_of, renamed
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.inputs import InputSettings, LoadAlone, Replacement
from loadplan_schemas.tables import input_tables
from loadplan_schemas.tables.inputs import (
    CUSTOMER_CLASSES,
    HISTORY_SPAN,
    LOAD_COVERAGE,
    SALES_BASIS,
    WEATHER_AGREEMENT,
    WEATHER_COVERAGE,
)
from loadplan_schemas.units import TemperatureUnit


def _needs(schema: Table) -> list[str]:
    """Only these are in the step's fingerprint, so a change of fuel does not read the weather again."""
    name = facts_of(schema)["input"]
    needs = {
        "timezone": name == "sales" or any(each in ("hour_start_utc", "hour_of_year") for each in schema.columns),
        "fuel": any(heading(each).unit in QUANTITIES or each in PER_CUSTOMER for each in schema.columns),
        "temperature_unit": name in ("weather", "hourly_weather", "sendout"),
        "input_weather": name == "sendout",
        "customer_classes": follows_sales(schema),
    }
    return [need for need, needed in needs.items() if needed]


def _reader(schema: Table, recent: dict[str, tuple[Frame, Findings]]) -> Callable[..., Any]:
    """`recent` holds the last answer to all that the fingerprint covers, so that the same bytes are parsed once."""

    def read(files: tuple[InputFile, ...], options: InputSettings, findings: Findings, **settings: Any) -> Frame:
        classes = settings.pop("customer_classes", None)
        settings["companies"] = () if classes is None else companies_of(classes)
        asked = [options, sorted(options.model_fields_set), settings]
        question = repr([[(file.label, file.digest()) for file in files], *asked]) if is_twice else ""
        if question in recent:
            frame, noticed = recent[question]
            findings.extend(noticed)
        else:
            frame = read_or_derive(files, Reading(schema, options, findings, **settings))
        if is_twice and not isinstance(options, Replacement):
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
    read = _reader(schema, {})
    steps = [Step(name_of(schema), read, (schema,), "inputs", role == "assumption", reads=name)]
    if role == "both":
        twin = renamed(schema, f"scenario_{name}", f"{schema.description} As the scenario has them.")
        steps.append(Step(name_of(twin), read, (twin,), "inputs", True, reads=name))
    return steps


INPUT_STEPS = [reader for name, schema in input_tables().items() for reader in _steps(name, schema)]


@step(HISTORY_SPAN, serves="inputs")
def history_span(input_sales: Frame) -> Frame:
    return Frame({"first_month": [input_sales["month"].min()], "last_month": [input_sales["month"].max()]})


def _sales_basis(options: InputSettings) -> Frame:
    return Frame({"load_alone": [isinstance(options, LoadAlone)]})


BASIS = Step("sales_basis", _sales_basis, (SALES_BASIS,), "inputs", reads="sales")


@step(CUSTOMER_CLASSES, serves="inputs")
def customer_classes(input_sales: Frame) -> Frame:
    return input_sales[["company", "class"]].drop_duplicates()


@step(WEATHER_COVERAGE, serves="inputs")
def weather_coverage(input_weather: Frame, history_span: Frame, findings: Findings) -> Frame:
    first, last = history_span.iloc[0]
    return sales_coverage(input_weather.dropna(subset="tavg"), first, last + pd.offsets.MonthEnd(), findings)


@step(LOAD_COVERAGE, serves="inputs")
def load_coverage(
    input_hourly_load: Frame, input_hourly_weather: Frame, customer_classes: Frame, findings: Findings
) -> Frame:
    for name, hours in (("hourly_load", input_hourly_load), ("hourly_weather", input_hourly_weather)):
        check_companies(name, hours["company"].unique(), customer_classes["company"].unique(), findings)
    starts = input_hourly_load.groupby("company", as_index=False)["hour_start_utc"]
    return starts.agg(first_hour_utc="min", last_hour_utc="max", hours="size")


@step(WEATHER_AGREEMENT, serves="inputs")
def weather_agreement(
    input_hourly_weather: Frame,
    input_weather: Frame,
    timezone: str,
    temperature_unit: TemperatureUnit,
    findings: Findings,
) -> Frame:
    months = [
        hourly_against_daily(hours, input_weather, timezone, temperature_unit, findings).assign(company=company)
        for company, hours in input_hourly_weather.groupby("company")
    ]
    return pd.concat([Frame(), *(each for each in months if len(each))])
