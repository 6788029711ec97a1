"""Keeps a forecast for good, with its inputs, settings and versions.

vintages/NAME/
  vintage.json      the format, the time, the versions, and the hash of every file
  forecast.duckdb   with report.html and models.toml
  study/            study.toml and every input; files from outside the study are in study/elsewhere/
  budget/           the base forecast, as later runs read it for the variance table
"""

import json
import platform
import re
import shutil
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

from loadplan.digests import library_versions, sha256
from loadplan.errors import BuildError
from loadplan.layout import VINTAGE_FILE, database_path, models_path, report_path, scratch_for
from loadplan.receipt import read_receipt
from loadplan.snapshot import snapshot, watched_paths
from loadplan.store.locks import publish_lock
from loadplan.store.reading import graph_table, reading
from loadplan.study import BASE
from loadplan.study_text import STUDY_FILE, parse_study, read_study_text
from loadplan.version import __version__
from loadplan_assets.inputs.locate import VINTAGES, reserved_on_windows, visible
from loadplan_schemas.columns import name_of
from loadplan_schemas.findings import refusal
from loadplan_schemas.tables.review import VINTAGE_DEGREE_DAYS, VINTAGE_SALES

VINTAGE_FORMAT = 1
CURRENT = "current"
"""Stands for today's forecast where a vintage may be named."""
NAME = re.compile(r"[A-Za-z0-9]([A-Za-z0-9_.-]{0,62}[A-Za-z0-9])?")


def new_vintage(folder: Path, name: str) -> Path:
    """Where a vintage of this name would go, if the name is sound and free."""
    if not NAME.fullmatch(name):
        message = f'"{name}" cannot name a vintage. Use up to 64 letters, digits, _, - and ., as in budget_2027.'
        raise refusal("vintage_name", message)
    if reserved := reserved_on_windows(name):
        raise refusal("vintage_name", reserved)
    if name == CURRENT:
        raise refusal("vintage_name", f'"{CURRENT}" stands for the forecast that is not frozen. Choose another name.')
    for other in visible(folder / VINTAGES):
        if other.name.lower() == name.lower():
            message = f"vintages/{other.name} exists, and a vintage is never overwritten. Choose another name."
            raise refusal("vintage_exists", message)
    return folder / VINTAGES / name


def freeze(folder: Path, name: str) -> Path:
    """Freeze the published forecast, which must be current. The vintage appears whole or not at all."""
    with publish_lock(folder):
        target = new_vintage(folder, name)
        draft, frozen = scratch_for(target), datetime.now(UTC)
        try:
            sources = _copy_study(folder, draft / "study")
            for published in (database_path(folder), report_path(folder), models_path(folder)):
                if published.exists():
                    shutil.copyfile(published, draft / published.name)
            if not read_receipt(folder).is_current(folder, snapshot(folder)):
                raise BuildError("The study changed while it was being frozen, so nothing was kept. Freeze it again.")
            _write_budget(draft, frozen)
            _write_manifest(draft, name, frozen, sources)
            draft.rename(target)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    return target


def _copy_study(folder: Path, target: Path) -> dict[str, str]:
    """Copy all that a build reads, and return where each file from outside the study came from."""
    elsewhere: dict[str, str] = {}
    for path in [folder / STUDY_FILE, *watched_paths(folder, parse_study(read_study_text(folder)))]:
        if path.is_relative_to(folder) and ".." not in path.parts:
            copy = target / path.relative_to(folder)
        else:
            copy = target / "elsewhere" / str(len(elsewhere) + 1) / path.name
            elsewhere[copy.relative_to(target.parent).as_posix()] = str(path)
        (copy if path.is_dir() else copy.parent).mkdir(parents=True, exist_ok=True)
        if path.is_file():
            shutil.copyfile(path, copy)
    return elsewhere


def _write_budget(vintage: Path, frozen: datetime) -> None:
    with reading(vintage / "forecast.duckdb") as db:
        sales = graph_table(db, "sales_forecast", BASE).assign(frozen_utc=frozen)
        weather = graph_table(db, "forecast_degree_days", BASE)
    (vintage / "budget").mkdir()
    for schema, rows in ((VINTAGE_SALES, sales), (VINTAGE_DEGREE_DAYS, weather[weather["month"].isin(sales["month"])])):
        columns = [column for column in schema.columns if column != "vintage"]
        rows[columns].to_parquet(vintage / "budget" / f"{name_of(schema)}.parquet", index=False)


def _write_manifest(vintage: Path, name: str, frozen: datetime, elsewhere: dict[str, str]) -> None:
    versions = {"loadplan": __version__, "python": platform.python_version(), "duckdb": metadata.version("duckdb")}
    files = sorted(path for path in vintage.rglob("*") if path.is_file())
    manifest = {
        "format": VINTAGE_FORMAT,
        "name": name,
        "frozen_utc": frozen.isoformat(timespec="seconds"),
        "versions": versions | library_versions(),
        "sha256": {path.relative_to(vintage).as_posix(): sha256(path) for path in files},
        "copied_from": elsewhere,
    }
    (vintage / VINTAGE_FILE).write_text(json.dumps(manifest, indent=2), encoding="utf-8")
