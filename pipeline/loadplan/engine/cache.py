"""The build cache: immutable Parquet files named by content, and a record of each step named by its fingerprint.

Nothing is changed in place, so parallel runs and workers need no lock. Whatever is damaged counts as absent.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from loadplan.digests import digest_bytes, digest_file
from loadplan.layout import work_folder, write_whole
from loadplan.sealed import read_sealed, write_sealed
from loadplan_schemas.findings import Finding


@dataclass(frozen=True)
class Stored:
    """One table in the cache."""

    version: str
    rows: int
    columns: tuple[str, ...]


@dataclass(frozen=True)
class CheckResult:
    table: str
    name: str
    passed: bool
    blocking: bool
    detail: str


@dataclass(frozen=True)
class Record:
    """All that one calculation gave."""

    tables: dict[str, Stored]
    findings: tuple[Finding, ...]
    checks: tuple[CheckResult, ...]


def to_parquet(frame: pd.DataFrame) -> bytes:
    """Unpacked, since most of the bytes are hours of load, which take long to pack and hardly shrink."""
    table, sink = pa.table({name: pa.array(column) for name, column in frame.items()}), pa.BufferOutputStream()
    pq.write_table(table.combine_chunks(), sink, use_dictionary=False, compression="none", write_statistics=False)
    return bytes(sink.getvalue())


@cache
def _no_rows(types: tuple[tuple[str, Any], ...]) -> bytes:
    """Nearly half of a scenario's tables are for methods that the study does not use."""
    return to_parquet(pd.DataFrame({name: pd.array([], dtype=dtype) for name, dtype in types}))


@contextmanager
def _unless_written(path: Path) -> Iterator[Path]:
    """Windows will not replace a file that another worker has just written and is reading. It is the same file."""
    try:
        yield path
    except PermissionError:
        if not path.is_file():
            raise


class MemoryCache:
    """Results that are kept only while the process lasts, for checks and backtests."""

    def __init__(self) -> None:
        self._records: dict[str, Record] = {}
        self._tables: dict[str, bytes] = {}

    def record(self, fingerprint: str) -> Record | None:
        return self._records.get(fingerprint)

    def save_record(self, fingerprint: str, record: Record) -> None:
        self._records[fingerprint] = record

    def arrow(self, version: str) -> pa.Table:
        return pq.ParquetFile(pa.BufferReader(self._read(version))).read(use_threads=False)

    def table(self, version: str) -> pd.DataFrame:
        return self.arrow(version).to_pandas(use_threads=False)

    def save_table(self, frame: pd.DataFrame) -> Stored:
        data = _no_rows(tuple(frame.dtypes.items())) if frame.empty else to_parquet(frame)
        version = digest_bytes(data)
        self._write(version, data)
        return Stored(version, len(frame), tuple(frame.columns))

    def prune(self, keep: Collection[str]) -> None:
        """Forget every record and table whose fingerprint or version is not in `keep`."""
        self._records = {name: record for name, record in self._records.items() if name in keep}
        self._tables = {name: data for name, data in self._tables.items() if name in keep}

    def _read(self, version: str) -> bytes:
        return self._tables[version]

    def _write(self, version: str, data: bytes) -> None:
        self._tables[version] = data


class DiskCache(MemoryCache):
    """Results under `.loadplan/cache`. `damaged` counts the files found unreadable or altered."""

    def __init__(self, study: Path) -> None:
        super().__init__()
        self.folder = work_folder(study) / "cache"
        self.damaged: set[Path] = set()
        self._sound: set[str] = set()

    def table_path(self, version: str) -> Path:
        return self.folder / f"{version}.parquet"

    def record(self, fingerprint: str) -> Record | None:
        path = self.folder / f"{fingerprint}.json"
        saved = read_sealed(path)
        if saved is None:
            self.damaged.update([path] if path.exists() else [])
            return None
        record = Record(
            {name: Stored(**{**table, "columns": tuple(table["columns"])}) for name, table in saved["tables"].items()},
            tuple(Finding(**{**finding, "rows": tuple(finding["rows"])}) for finding in saved["findings"]),
            tuple(CheckResult(**check) for check in saved["checks"]),
        )
        return record if all(self._is_sound(table.version) for table in record.tables.values()) else None

    def save_record(self, fingerprint: str, record: Record) -> None:
        with _unless_written(self.folder / f"{fingerprint}.json") as path:
            write_sealed(path, asdict(record))

    def prune(self, keep: Collection[str]) -> None:
        for path in self.folder.glob("*"):
            if path.stem not in keep and path.is_file():
                with suppress(OSError):  # it is open in another program, and will go at a later run
                    path.unlink()

    def _is_sound(self, version: str) -> bool:
        path = self.table_path(version)
        if version not in self._sound and path.is_file():
            if digest_file(path) == version:
                self._sound.add(version)
            else:
                self.damaged.add(path)
        return version in self._sound

    def _read(self, version: str) -> bytes:
        return self.table_path(version).read_bytes()

    def _write(self, version: str, data: bytes) -> None:
        if not self._is_sound(version):
            with _unless_written(self.table_path(version)) as path:
                write_whole(path, data)
            self._sound.add(version)
