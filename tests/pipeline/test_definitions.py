"""The graph as Dagster sees it, and what a run shows of each asset."""

import base64
import graphlib
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import dagster as dg
import pytest

from loadplan.engine.graph import graph
from loadplan.engine.lineage import asset_of, lineage, reads
from loadplan.examples import write_example
from loadplan.orchestration.published import Published
from loadplan.orchestration.study_definitions import study_definitions
from loadplan.orchestration.views import VIEWS
from loadplan.runs.run import run_study
from loadplan.study import load_study
from loadplan_assets.catalogue import NEEDS
from loadplan_assets.declare import Check, Verdict
from tests.pipeline.published import edit, query
from tests.pipeline.ticks import failure, materializations

GROUPS = """inputs daily_weather normals degree_days history drivers sae_indices class_models calendarized_energy peak
    hourly_shape layers forecast review"""
FIRST_RELEASE_ASSETS = """daily_weather normal_weather billing_degree_days driver_forecast price_forecast sae_indices
    model_specifications model_coefficients model_statistics model_design model_fit normalized_sales end_use_sales
    sales_forecast unbilled_sales rate_forecast revenue_class_forecast county_forecast energy_forecast layer_energy
    hourly_forecast net_peak design_peaks peak_forecast seasonal_peaks monthly_bands yearly_bands yearly_forecast
    budget_variance report"""


@pytest.fixture(scope="module")
def definitions(built_once):
    return study_definitions(built_once)


@pytest.fixture(scope="module")
def specs(definitions):
    return {spec.key.path[0]: spec for spec in definitions.resolve_all_asset_specs()}


def parents(spec):
    return [dep.asset_key.path[0] for dep in spec.deps]


def test_the_graph_is_small_and_moves_one_way(definitions, specs):
    dg.Definitions.validate_loadable(definitions)
    edges = [(specs[parent], spec) for spec in specs.values() for parent in parents(spec)]
    assert len(specs) <= 50
    assert len(edges) <= 90
    assert [name[3:] for name in sorted({spec.group_name for spec in specs.values()})] == GROUPS.split()
    assert all(parent.group_name <= child.group_name for parent, child in edges)
    assert not any(parent.partitions_def and not child.partitions_def for parent, child in edges), "a further wave"
    follows_a_run = {child.key for parent, child in edges if parent.group_name != "01_inputs"}
    assert all(spec.key in follows_a_run for spec in specs.values() if spec.partitions_def), "a further run"


def test_every_dependence_is_a_path_and_no_edge_is_implied(specs):
    before = {}
    for name in graphlib.TopologicalSorter({name: parents(spec) for name, spec in specs.items()}).static_order():
        implied = {earlier for parent in parents(specs[name]) for earlier in before[parent]}
        before[name] = implied | set(parents(specs[name]))
        assert not implied & set(parents(specs[name]))
        assert reads(name) <= before[name], f"{name} reads an asset that the catalogue lists after it"


def test_assets_keep_their_keys_and_hold_every_table(specs):
    assert set(FIRST_RELEASE_ASSETS.split()) | {"calendarized_energy"} <= set(specs)
    assert set(specs) - set(graph().schemas) == {"study", "report"}
    assert all(table in specs or f"`{table}`" in specs[asset_of(table)].description for table in graph().schemas)
    assert specs["daily_weather"].partitions_def is specs["model_coefficients"].partitions_def is None
    assert specs["sales_forecast"].partitions_def.name == "scenario"
    assert specs["study"].description.startswith("Synthetic test utility")


def test_each_check_has_its_assets_partitions(definitions, specs):
    checks = [check for asset in definitions.assets for check in asset.check_specs]
    assert {check.name for step in graph().steps for check in step.checks} <= {check.name for check in checks}
    assert {check.asset_key.path[0] for check in checks if check.name == "matches_schema"} == set(specs) - {"report"}
    assert all(check.partitions_def == specs[check.asset_key.path[0]].partitions_def for check in checks)


def test_only_two_modules_use_dagsters_private_names():
    modules = Path(graph.__wrapped__.__code__.co_filename).parents[1].rglob("*.py")
    assert {path.stem for path in modules if "from dagster._" in path.read_text()} == {"internals", "tuning"}


@pytest.mark.parametrize("template", ["demo", "gas"])
def test_assets_show_a_plot_and_a_table_or_say_what_would_enable_them(template, tmp_path):
    folder = tmp_path / "study"
    write_example(template, folder)
    settings = folder / "study.toml"
    settings.write_text(re.sub(r"(?m)^end_year = (\d+)", "end_year = 2028", settings.read_text("utf-8")), "utf-8")
    assert run_study(folder, ["base"]).error() is None
    shown = Published(load_study(folder)).metadata(lineage().values(), "base")
    for name, metadata in shown.items():
        if not metadata["dagster/row_count"]:
            assert metadata["not used"] == f"Not used in this study. It needs {NEEDS[name]}."
            continue
        assert metadata["table"].value.count("\n") >= 2, name
        if name in VIEWS and VIEWS[name].plot:
            picture = ElementTree.fromstring(base64.b64decode(metadata["plot"].value.rpartition("base64,")[2][:-1]))
            assert any(shape.get("fill") == "none" for shape in picture), name
    artifacts = {lineage()[name].group for name, metadata in shown.items() if "plot" in metadata}
    assert template == "gas" or artifacts >= set(GROUPS.split()[1:11])
    rows = shown["model_statistics"]["table"].value.replace("\\", "").splitlines()[2:]
    for row, (model, mape) in zip(rows, query(folder, "select model, mape from model_statistics"), strict=True):
        assert row.startswith(f"| {model} |")
        assert mape is None or f"| {mape:.4g} |" in row


def test_any_asset_materializes_with_nothing_built_before_it(ui):
    shutil.rmtree(ui.study / "output")
    shutil.rmtree(ui.study / ".loadplan/cache")
    [event] = materializations(ui.materialize(["sales_forecast"], "fast")).values()
    assert event.metadata["dagster/row_count"].value == 48
    assert query(ui.study, "select scenario, count(*) from sales_forecast group by all") == [("fast", 48)]
    assert query(ui.study, "select status from scenarios") == [("not built",), ("stale",)]


def test_what_the_command_line_built_is_reused(ui):
    result = ui.materialize(["model_statistics", "energy_forecast"], "base")
    events = materializations(result)
    assert [event.metadata["reused"].value for event in events.values()] == [True, True]
    [(version,)] = query(ui.study, "select version from asset_status where asset = 'model_statistics'")
    assert events["model_statistics", None].tags["dagster/data_version"] == version
    assert ui.summary(result) == "Nothing had changed: all is reused."


def test_a_failed_blocking_check_is_shown_and_nothing_is_written(ui, monkeypatch):
    def sales_plus_losses_is_energy(energy_forecast):
        return Verdict(False, "It does not add up.")

    step = graph().producer["energy_forecast"]

    monkeypatch.setitem(vars(step), "checks", (Check(step.tables[0], sales_plus_losses_is_energy),))
    edit(ui.study / "study.toml", "growth = 0.03", "growth = 0.04")
    result = ui.materialize(["energy_forecast"], "fast")
    assert "It does not add up." in failure(result)
    assert not materializations(result)
    [check] = result.get_asset_check_evaluations()
    assert (check.check_name, check.partition, check.passed) == ("sales_plus_losses_is_energy", "fast", False)
