"""What the last publish left in `.loadplan`, for questions that should not need to open the database."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from loadplan.layout import database_path, report_path, work_folder
from loadplan.sealed import read_sealed, write_sealed


@dataclass(frozen=True)
class Receipt:
    """`fresh` names the scenarios that were current for `snapshot`; `summary` is what a run prints.

    `recipes` are by `STEP/SCENARIO`. `cached` holds the fingerprints and versions behind this publish, and
    `cached_before` those behind the one before, which are kept so that undoing an edit is quick.
    """

    snapshot: str = ""
    database: list[int] = field(default_factory=list)
    report: list[int] = field(default_factory=list)
    scenarios: list[str] = field(default_factory=list)
    fresh: list[str] = field(default_factory=list)
    summary: dict[str, Any] = field(default_factory=dict)
    recipes: dict[str, dict[str, str]] = field(default_factory=dict)
    cached: list[str] = field(default_factory=list)
    cached_before: list[str] = field(default_factory=list)

    def database_untouched(self, study: Path) -> bool:
        return bool(self.database) and self.database == file_stamp(database_path(study))

    def is_current(self, study: Path, snapshot: str, scenarios: list[str] | None = None) -> bool:
        """Whether the published forecast already answers this study, for these scenarios or all."""
        outputs_whole = self.database_untouched(study) and self.report == file_stamp(report_path(study))
        return outputs_whole and snapshot == self.snapshot and set(scenarios or self.scenarios) <= set(self.fresh)


def file_stamp(path: Path) -> list[int]:
    return [path.stat().st_size, path.stat().st_mtime_ns] if path.is_file() else []


def read_receipt(study: Path) -> Receipt:
    """A receipt that is missing, damaged or another version's is blank, which only costs a fuller run."""
    try:
        return Receipt(**read_sealed(work_folder(study) / "receipt"))
    except TypeError:
        return Receipt()


def write_receipt(study: Path, receipt: Receipt) -> None:
    write_sealed(work_folder(study) / "receipt", vars(receipt))
