"""The Python API. Imports are late, to keep `import loadplan` quick."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from loadplan.errors import BuildError
from loadplan.forecast import Forecast
from loadplan.layout import database_path, study_folder
from loadplan_schemas.findings import Finding, StudyError

if TYPE_CHECKING:
    import pandas as pd


def run(
    study: str | PathLike[str], *, scenarios: Iterable[str] | None = None, workers: int = 1, force: bool = False
) -> Forecast:
    """Rebuild what has changed, publish it, and return the forecast.

    Raises StudyError if the study or its inputs are wrong, and BuildError for any other failure. Scenarios that
    succeeded are published even so.
    """
    from loadplan.receipt import read_receipt
    from loadplan.snapshot import snapshot

    folder = study_folder(study)
    names = [scenarios] if isinstance(scenarios, str) else list(scenarios or ())
    if force or not read_receipt(folder).is_current(folder, snapshot(folder), names):
        from loadplan.runs.run import run_study

        if error := run_study(folder, names, workers=workers, force=force).error():
            raise error
    return Forecast(database_path(folder))


def check(study: str | PathLike[str]) -> list[Finding]:
    """Every error, warning and note about a study. Nothing is written."""
    from loadplan.runs.inspection import inspect_study

    try:
        result = inspect_study(study_folder(study))
    except StudyError as refused:
        return list(refused.findings)
    error = result.error()
    if isinstance(error, BuildError):
        raise error
    return list(dict.fromkeys([*result.findings(), *(error.findings if error else ())]))


def read(study: str | PathLike[str], name: str) -> "pd.DataFrame":
    """One input, such as "hourly_load", as it was understood: in its reference's columns and the study's units.

    It needs no other input and writes nothing. An optional input that the study lacks has no rows. Raises StudyError
    if the settings or that input are wrong.
    """
    from loadplan.study_input import read_one

    return read_one(study_folder(study), name)[0]


def open_forecast(path: str | PathLike[str]) -> Forecast:
    """The forecast last published in a study, or in a database file, without building anything."""
    from loadplan.store.reading import reading

    database = Path(path).resolve() if Path(path).suffix == ".duckdb" else database_path(study_folder(path))
    with reading(database):
        return Forecast(database)
