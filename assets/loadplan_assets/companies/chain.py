"""Runs the steps from hourly load to layers once for each company, and puts the sums in the system's place.

The steps themselves know nothing of companies. Those that lie between `STARTS` and the layers are gathered into three
further steps, whose tables are named `company_TABLE` and are empty in a study with one hourly load.
"""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Any

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.companies import sums, together
from loadplan_assets.companies.views import Companies, View
from loadplan_assets.declare import Step, call, parameters
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_schemas.columns import Table, empty, facts_of, key_of, name_of, table, text, validated
from loadplan_schemas.findings import Finding, Findings, StudyError

TEMPERATURES = ("hourly_temperature", "forecast_hourly_temperature")
"""Run again for the layers, unmixed: a heat pump meets its own station's cold, whatever blend the load follows."""
STARTS = ("hourly_span", *TEMPERATURES, "gross_load")
ONCE = ("calendar_sales", "energy_model")
"""Steps that run only for the system: one works class by class already, and the other is of the system's energy."""
SUMMED = ("gross_energy", "gross_peak", "gross_hourly", "layer_energy")
"""The step that gives one of these tables gives the companies' sum instead."""
KEPT = ("hourly_model", "hourly_fit", "loss_factors", "peak_history")
"""Stored for each company, though no later step of the chain may read them."""

Values = Mapping[str, Any]


def by_company(steps: list[Step]) -> list[Step]:
    """The steps, with three more that run some of them for each company."""
    chain = _chain(steps)
    last = chain[-1]
    history = [step for step in chain if not step.per_scenario]
    gross = [step for step in chain if step.per_scenario and step is not last]
    summed = [step for step in chain if set(step.table_names) & set(SUMMED)]
    unmixed = [*(step for step in chain if step.name in TEMPERATURES), last]
    stored = {*KEPT, *(name for step in summed for name in step.table_names), *_reads(unmixed)} - {*TEMPERATURES}
    models = _stage("company_models", history, {*stored, *_reads(gross), "gross_load"}, [], chain)
    loads = _stage("company_loads", gross, stored, [models], chain)
    layers = _stage("company_layers", unmixed, {*last.table_names}, [models, loads], chain)
    system = [_as_sum(step) if step in summed else _on_system_load(step) for step in steps]
    serves = next(step.serves for step in gross if "gross_energy" in step.table_names)
    fitted = next(step.serves for step in history if "hourly_model" in step.table_names)
    return [*system, replace(models, serves=fitted), replace(loads, serves=serves), layers]


def _chain(steps: list[Step]) -> list[Step]:
    """The steps that follow from `STARTS` and lead to the layers."""
    producer = {name: step.name for step in steps for name in step.table_names}
    before = {step.name: [producer[name] for name in _reads([step]) if name in producer] for step in steps}
    by_name, later, given = {step.name: step for step in steps}, [], set[str]()
    for step in map(by_name.__getitem__, TopologicalSorter(before).static_order()):
        if step.name in STARTS or (step.name not in ONCE and given & set(_reads([step]))):
            later.append(step)
            given |= set(step.table_names)
    chain, wanted = list[Step](), {SUMMED[-1]}
    for step in reversed(later):
        if wanted & set(step.table_names):
            chain.insert(0, step)
            wanted |= set(_reads([step]))
    return chain


def _reads(steps: Iterable[Step]) -> list[str]:
    return list(dict.fromkeys(name for step in steps for name in parameters(step.function)))


def _taking(names: Iterable[str], function: Callable[[Values], Any]) -> Callable[..., Any]:
    """A function whose parameters are these names, which is how a step says what it reads."""

    def taking(**values: Any) -> Any:
        return function(values)

    wanted = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY) for name in dict.fromkeys(names)]
    taking.__signature__ = inspect.Signature(wanted)  # type: ignore[attr-defined]
    return taking


def _twin(schema: Table) -> Table:
    columns = {"company": text("The company.")} | dict(schema.columns)
    key = dict.fromkeys(["company", *key_of(schema)]) if key_of(schema) else ()
    description = f"`{schema.name}` for each company that has its own hourly load."
    return table(f"company_{schema.name}", description, columns, key=key, extra=facts_of(schema)["extra"])


def _stage(name: str, steps: list[Step], stored: set[str], before: list[Step], chain: list[Step]) -> Step:
    """One step that runs these for each company, and gives those of their tables that are `stored`."""
    schemas = [schema for step in steps for schema in step.tables if name_of(schema) in stored]
    twins = tuple(map(_twin, schemas))
    earlier = {table for step in before for table in step.table_names}
    of_chain = {name_of(schema): schema for step in chain for schema in step.tables}
    names = [f"company_{table}" if f"company_{table}" in earlier else table for table in _reads(steps)]
    names = [table for table in names if table not in of_chain]
    names += ["load_companies", "company_weather", "gross_sales", "solar_shares", "station_weights", "findings"]
    names += together.READS if any(step.name in together.AFTER for step in steps) else ()

    def run(values: Values) -> tuple[Frame, ...]:
        if values["load_companies"].empty:
            return tuple(map(empty, twins))
        companies = Companies(values, of_chain, mixed=steps[-1] is not chain[-1])
        views = [View(companies, company) for company in companies.names]
        _run_all(steps, views, stored, values)
        return tuple(_stacked(views, schema) for schema in schemas)

    return Step(name, _taking(names, run), twins, steps[-1].serves, steps[-1].per_scenario)


def _run_all(steps: list[Step], views: list[View], stored: set[str], values: Values) -> None:
    """Each company runs on until a step needs them all, and then lets go of the tables that it is done with."""
    noticed = {view.company: Findings() for view in views}
    stops = sorted({0, len(steps), *(place + 1 for place, step in enumerate(steps) if step.name in together.AFTER)})
    for start, stop in pairwise(stops):
        kept = {*stored, *_reads(steps[stop:])}
        for view in views:
            _run(steps[start:stop], view, noticed[view.company])
            view.own = {name: value for name, value in view.own.items() if name in kept}
        if joint := together.AFTER.get(steps[stop - 1].name):
            joint(views, values)
    _report(noticed, values["findings"])


def _run(steps: list[Step], view: View, findings: Findings) -> None:
    view.own["findings"] = findings
    try:
        for step in steps:
            result = call(step.function, view)
            findings.raise_errors()
            for schema, frame in zip(step.tables, result if isinstance(result, tuple) else (result,), strict=True):
                view.own[name_of(schema)] = validated(schema, frame)
    except StudyError as error:
        raise StudyError(_naming(finding, [view.company]) for finding in error.findings) from None


def _report(noticed: Mapping[str, Findings], findings: Findings) -> None:
    """What holds for every company is said of the system, so it is not said again."""
    owners: dict[Finding, list[str]] = {}
    for company, own in noticed.items():
        for finding in dict.fromkeys(own):
            owners.setdefault(finding, []).append(company)
    findings.extend(
        finding if len(names) == len(noticed) else _naming(finding, names) for finding, names in owners.items()
    )


def _naming(finding: Finding, companies: list[str]) -> Finding:
    return replace(finding, message=f"For {', '.join(companies)}: {finding.message}")


def _stacked(views: list[View], schema: Table) -> Frame:
    rows = pd.concat([view[name_of(schema)].assign(company=view.company) for view in views], ignore_index=True)
    return rows.fillna({name: 0.0 for name in rows if name not in schema.columns and name.endswith("_mw")})


def _as_sum(step: Step) -> Step:
    twins = ["company_gross_hourly", "timezone"] if step.name == "gross_peak" else []
    twins += [f"company_{name}" for name in step.table_names]

    def run(values: Values) -> Any:
        if values["load_companies"].empty:
            return call(step.function, values)
        if step.name == "gross_peak":
            return _peak_of_sum(values["company_gross_hourly"], values["timezone"])
        return tuple(sums.summed(values[f"company_{schema.name}"], schema) for schema in step.tables)

    return replace(step, function=_taking([*_reads([step]), "load_companies", *twins], run))


def _peak_of_sum(company_hours: Frame, timezone: str) -> Frame:
    hours = company_hours.groupby("hour_start_utc", as_index=False)["load_mw"].sum()
    months = months_of(hours, timezone)
    return Frame({"month": months.index, "peak_mw": months.peaks(hours["load_mw"].to_numpy())})


def _on_system_load(step: Step) -> Step:
    """A step that reads hourly load or weather, and knows nothing of companies, gets the system's."""
    hourly = {"input_hourly_load", "input_hourly_weather"} & set(_reads([step]))
    if not hourly or step.reads or step.serves == "inputs" or "load_companies" in _reads([step]):
        return step

    def run(values: Values) -> Any:
        system, companies = dict(values), values["load_companies"]
        if len(companies) and "input_hourly_load" in hourly:
            system["input_hourly_load"] = sums.metered_system(values["input_hourly_load"])
        if len(companies) and "input_hourly_weather" in hourly and values["input_hourly_weather"]["company"].any():
            shares = companies.set_index("company")["share"]
            system["input_hourly_weather"] = sums.mean_readings(values["input_hourly_weather"], shares)
        return call(step.function, system)

    return replace(step, function=_taking([*_reads([step]), "load_companies"], run))
