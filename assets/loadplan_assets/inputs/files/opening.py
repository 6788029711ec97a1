"""Opens a file as what its content shows it to be, whatever its name ends in."""

import gzip
import io

from loadplan_assets.inputs.files.delimited import text_grid
from loadplan_assets.inputs.files.grid import LIMITS, Grid, check_limit
from loadplan_assets.inputs.files.workbooks import parquet_grid, workbook_grids
from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.findings import StudyError, refusal

GZIP, PARQUET, WORKBOOKS = b"\x1f\x8b", b"PAR1", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_grids(file: InputFile, reading: Reading) -> tuple[Grid, ...]:
    try:
        check_limit(file.label, "megabytes", file.path.stat().st_size / 1e6)
        content = file.path.read_bytes()
        if content.startswith(GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(LIMITS["megabytes"] * 10**6 + 1)
            check_limit(file.label, "megabytes", len(content) / 1e6)
        if content.startswith(WORKBOOKS):
            return workbook_grids(content, file.label)
        if content.startswith(PARQUET):
            return (parquet_grid(content, file.label),)
    except (StudyError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # the workbook reader is Rust, whose panics are not Exceptions
        message = (
            f"{file.label} cannot be opened ({str(error)[:100]}). It may be damaged, cut short or protected by a "
            "password. Save or download it again."
        )
        raise refusal("file_unreadable", message, file.label) from None
    return (text_grid(content, file.label, reading),)
