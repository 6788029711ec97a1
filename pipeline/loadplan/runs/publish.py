"""Publishing: copy the database, apply a run to the copy, and rename it into place. No reader sees half a run."""

import shutil
from collections.abc import Mapping
from pathlib import Path

import duckdb

from loadplan.engine.builder import Builder, Outcome
from loadplan.errors import BuildError
from loadplan.layout import SCRATCH_SUFFIX, database_path, models_path, report_path, work_folder, write_whole
from loadplan.receipt import Receipt, file_stamp, read_receipt, write_receipt
from loadplan.report.document import render_report
from loadplan.snapshot import snapshot
from loadplan.store.contents import stored_contents
from loadplan.store.locks import cache_in_use, publish_lock
from loadplan.store.reading import OFFLINE, check_format
from loadplan.store.sql_tables import Connection, stored_columns
from loadplan.store.summary import summarise
from loadplan.store.update import update_database
from loadplan_schemas.findings import Findings

MODELS_HEADING = "# The class models behind this forecast. To pin or edit one, paste it into study.toml.\n"


def publish(
    builder: Builder, outcomes: list[Outcome], problems: Mapping[str, str], started_from: str, notes: Findings
) -> None:
    """Publish these outcomes, unless the study has changed since the snapshot `started_from`.

    `problems` says why each failed scenario failed. Such a scenario keeps its last good rows, marked as stale.
    """
    folder = builder.study.folder
    database = database_path(folder)
    with publish_lock(folder):
        if snapshot(folder) != started_from:
            raise BuildError("The study changed during the run, so nothing was published. Run again.")
        last = read_receipt(folder)
        draft = database.with_name(".publishing")
        try:
            with _open_draft(database, draft, builder.study.base.fuel, notes) as db:
                rewrite = not last.database_untouched(folder)
                contents = update_database(db, builder.recipes, builder.cache, outcomes, problems, rewrite=rewrite)
                fresh = [
                    name for (name,) in db.execute("select scenario from scenarios where status = 'fresh'").fetchall()
                ]
                summary = summarise(db)
                documents = _documents(db, folder, notes) if fresh else {}
                db.execute("checkpoint")
            _swap(draft, database)
        except duckdb.OperationalError as error:
            raise BuildError(f"The forecast could not be written, so the last one stands: {error}") from error
        finally:
            _discard(draft)
        for path, text in documents.items():
            write_whole(path, text.encode())
        recipes = last.recipes | {"/".join(outcome.key): outcome.recipe for outcome in outcomes}
        cached = sorted({digest for part in contents.values() for digest in (part.version, part.fingerprint)})
        receipt = Receipt(
            snapshot=started_from,
            database=file_stamp(database),
            report=file_stamp(report_path(folder)),
            scenarios=builder.study.scenario_names,
            fresh=fresh,
            summary=summary,
            recipes={
                key: recipe for key, recipe in recipes.items() if key.split("/")[1] in ("", *builder.study.overrides)
            },
            cached=cached,
            cached_before=last.cached if started_from != last.snapshot else last.cached_before,
        )
        write_receipt(folder, receipt)


def prune_cache(builder: Builder) -> None:
    """Keep what is behind the last two publishes and this run, unless another run is using the cache."""
    folder = builder.study.folder
    with publish_lock(folder):
        if cache_in_use(folder):
            return
        receipt = read_receipt(folder)
        built = (name for outcome in builder.outcomes.values() for name in outcome.cache_names)
        for leftover in work_folder(folder).glob(f".*{SCRATCH_SUFFIX}"):
            leftover.unlink(missing_ok=True)
        builder.cache.prune({*receipt.cached, *receipt.cached_before, *built})


def _open_draft(database: Path, draft: Path, fuel: str, notes: Findings) -> Connection:
    """A copy of the last database, or an empty one where there is none that can be built on."""
    draft.parent.mkdir(exist_ok=True)
    _discard(draft)
    if database.is_file():
        shutil.copyfile(database, draft)
        try:
            return _checked(_connect(draft), database, fuel)
        except (duckdb.Error, ValueError) as error:
            notes.warn("database_replaced", f"{database.name} was written afresh: {str(error).splitlines()[0]}")
            _discard(draft)
    return _connect(draft)


def _checked(db: Connection, database: Path, fuel: str) -> Connection:
    try:
        check_format(db, database)
        stored_contents(db)
        if db.execute("select fuel from study").fetchall() != [(fuel,)]:
            raise ValueError("it was for another fuel.")
    except Exception:
        db.close()
        raise
    return db


def _connect(draft: Path) -> Connection:
    """Most tables are small, and each takes whole blocks, so small blocks keep the file small and quick to copy."""
    return duckdb.connect(draft, config={**OFFLINE, "memory_limit": "600MB", "default_block_size": "65536"})


def _documents(db: Connection, folder: Path, notes: Findings) -> dict[Path, str]:
    documents = {report_path(folder): render_report(db, notes)}
    if "model_specifications" in stored_columns(db):
        models = [toml for (toml,) in db.execute("select toml from model_specifications").fetchall()]
        documents[models_path(folder)] = "\n".join([MODELS_HEADING, *models])
    return documents


def _swap(draft: Path, database: Path) -> None:
    try:
        # Another program's unsaved changes to the old file must not be replayed onto the new one.
        _log_of(database).unlink(missing_ok=True)
        draft.replace(database)
    except PermissionError:
        message = (
            f"{database} is open in another program, so the new forecast could not replace it. "
            "Close it and run again: everything is built, so that will be quick."
        )
        raise BuildError(message) from None


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    _log_of(draft).unlink(missing_ok=True)
    shutil.rmtree(draft.with_name(f"{draft.name}.tmp"), ignore_errors=True)


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}.wal")
