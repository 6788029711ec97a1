"""Publishing: copy the database, apply a run to the copy, and rename it into place. No reader sees half a run."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import duckdb

from loadplan.engine.builder import Builder, Outcome
from loadplan.errors import BuildError
from loadplan.layout import SCRATCH_SUFFIX, database_path, models_path, report_path, work_folder, write_whole
from loadplan.receipt import Receipt, file_stamp, read_receipt, write_receipt
from loadplan.report.document import report_page
from loadplan.snapshot import snapshot
from loadplan.store.drafts import Draft, discard
from loadplan.store.locks import cache_in_use, publish_lock
from loadplan.store.sql_tables import Connection, stored_columns
from loadplan.store.summary import summarise
from loadplan.store.update import Update
from loadplan_schemas.findings import Findings

MODELS_HEADING = "# The class models behind this forecast. To pin or edit one, paste it into study.toml.\n"
UNWRITTEN = [0, 0]


def publish(builder: Builder, draft: Draft, problems: Mapping[str, str], started_from: str, notes: Findings) -> None:
    """Publish what is built, unless the study has changed since the snapshot `started_from`.

    `problems` says why each failed scenario failed. Such a scenario keeps its last good rows, marked as stale.
    """
    outcomes = [outcome for outcome in builder.outcomes.values() if outcome.key[1] not in problems]
    try:
        draft.catch_up()
        with publish_lock(builder.study.folder):
            if snapshot(builder.study.folder) != started_from:
                raise BuildError("The study changed during the run, so nothing was published. Run again.")
            update = draft.update()
            update.finish(builder.recipes, outcomes, problems)
            notes += draft.notes
            _put_in_place(draft, update, outcomes, started_from, notes)
    except (duckdb.OperationalError, duckdb.FatalException) as error:
        raise BuildError(f"The forecast could not be written, so the last one stands: {error}") from error


def _put_in_place(draft: Draft, update: Update, outcomes: list[Outcome], started_from: str, notes: Findings) -> None:
    study, db, contents = draft.study, update.db, update.contents
    folder, database, last = study.folder, draft.database, read_receipt(study.folder)
    fresh = [name for (name,) in db.execute("select scenario from scenarios where status = 'fresh'").fetchall()]
    summary = summarise(db)
    documents = _documents(db, folder, notes) if fresh else {}
    draft.swap()
    recipes = last.recipes | {"/".join(outcome.key): outcome.recipe for outcome in outcomes}
    cached = sorted({digest for part in contents.values() for digest in (part.version, part.fingerprint)})
    receipt = Receipt(
        snapshot=started_from,
        database=file_stamp(database),
        report=UNWRITTEN,
        scenarios=study.scenario_names,
        fresh=fresh,
        summary=summary,
        recipes={key: recipe for key, recipe in recipes.items() if key.split("/")[1] in ("", *study.overrides)},
        cached=cached,
        cached_before=last.cached if started_from != last.snapshot else last.cached_before,
    )
    _write_documents(folder, documents, receipt)


def _write_documents(folder: Path, documents: Mapping[Path, bytes], receipt: Receipt) -> None:
    """The receipt vouches for the report only once it is written, so that the next run mends one that was not."""
    refused = []
    for path, data in documents.items():
        try:
            write_whole(path, data)
        except OSError as error:
            refused.append(f"{path} is still the earlier one: {error.strerror}.")
    try:
        write_receipt(folder, receipt if refused else replace(receipt, report=file_stamp(report_path(folder))))
    except OSError as error:
        refused.append(f"Its receipt could not be written in {work_folder(folder)}: {error.strerror}.")
    if refused:
        raise BuildError(f"The new forecast is in {database_path(folder)}. {' '.join(refused)} Then run again.")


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
        discard(database_path(folder).parent)
        builder.cache.prune({*receipt.cached, *receipt.cached_before, *built})


def _documents(db: Connection, folder: Path, notes: Findings) -> dict[Path, bytes]:
    documents = {report_path(folder): report_page(db, notes)}
    if "model_specifications" in stored_columns(db):
        models = [toml for (toml,) in db.execute("select toml from model_specifications").fetchall()]
        documents[models_path(folder)] = "\n".join([MODELS_HEADING, *models]).encode()
    return documents
