"""What a release offered is still offered, and what it stored still opens."""

import inspect
import runpy
import tarfile
from pathlib import Path

import pytest

import loadplan
from loadplan.cli import main
from loadplan.engine.graph import graph
from loadplan_schemas.columns import name_of
from loadplan_schemas.tables import input_tables
from loadplan_schemas.tables.offered import OFFERED
from loadplan_schemas.tables.records import RECORDS

HERE = Path(__file__).parent


def offered_now():
    """The names offered, by what they belong to."""
    reference = runpy.run_path(str(HERE.parents[1] / "docs/reference/generate.py"))
    schemas = graph().schemas | {name_of(schema): schema for schema in RECORDS}
    names = {"python loadplan": loadplan.__all__, "python Forecast": ["database", *vars(loadplan.Forecast)]}
    functions = loadplan.run, loadplan.check, loadplan.read, loadplan.open_forecast
    for function in (*functions, loadplan.Forecast.table, loadplan.Finding):
        names[f"python {function.__qualname__}"] = [p for p in inspect.signature(function).parameters if p != "self"]
    for name, command in reference["commands"]().items():
        names[f"command {name}"] = [part.opts[0] for part in command.params]
    for path, section, _ in reference["all_sections"]():
        names[f"settings [{path}]"] = [field.alias or name for name, field in section.model_fields.items()]
    names |= {f"input {name}": schema.columns for name, schema in input_tables().items()}
    names |= {f"table {name}": schemas[name].columns for name in OFFERED}
    return {owner: [name for name in parts if not name.startswith("_")] for owner, parts in names.items()}


def test_every_offered_name_is_listed_and_still_there():
    lines = (line.split(": ") for line in (HERE / "offered.txt").read_text(encoding="utf-8").splitlines())
    listed = {(owner, name) for owner, names in lines for name in names.split()}
    now = {(owner, name) for owner, names in offered_now().items() for name in names}
    assert not listed - now, "these were offered, and must be kept"
    assert not now - listed, "add these to offered.txt, if they are meant to be kept for good"


@pytest.mark.parametrize("archive", sorted(HERE.glob("format_*.tar.xz")), ids=lambda path: path.name)
def test_a_stored_synthetic_study_with_its_vintage(archive, tmp_path):
    """Two classes and two scenarios, frozen for 18 months; then six more months of sales. The report is left out."""
    with tarfile.open(archive) as stored:
        stored.extractall(tmp_path, filter="data")
    vintage = tmp_path / "vintages/budget/forecast.duckdb"
    (tmp_path / "output").mkdir()
    (tmp_path / "output/forecast.duckdb").write_bytes(vintage.read_bytes())
    frozen = loadplan.open_forecast(vintage)["sales_forecast"]
    assert len(frozen) == 2 * 2 * 18
    forecast = loadplan.run(tmp_path)
    assert len(forecast["budget_variance"]) == 2 * 6
    for command in (["compare", tmp_path, "budget:fast"], ["export", tmp_path, "--vintage", "budget"]):
        with pytest.raises(SystemExit) as ended:
            main(list(map(str, command)))
        assert ended.value.code == 0
    assert loadplan.open_forecast(vintage)["sales_forecast"].equals(frozen)
