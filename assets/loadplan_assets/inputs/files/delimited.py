"""Text files: their encoding, their delimiter and their cells."""

import codecs
import csv
import io
import re
from collections import Counter

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from loadplan_assets.inputs.files.grid import Grid, check_limit, check_size, from_columns, from_rows
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.findings import refusal

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SAMPLE = 200_000
FIXED_WIDTH = re.compile(r"[A-Z]{2}[A-Z0-9_-]{9}\d{6}[A-Z][A-Z0-9*]{3}[ -]")


def text_grid(content: bytes, file: str, reading: Reading) -> Grid:
    text = _decoded(content, file, reading).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.rstrip("\n\x00\x1a")
    if "\x00" in text or text.lstrip()[:1] in ("<", "{") or text.startswith("%PDF"):
        message = f"{file} is not a table that can be read. Open it in a spreadsheet, and save it as CSV or xlsx."
        raise refusal("file_unreadable", message, file)
    lines = text.count("\n") + 1
    check_limit(file, "rows", lines)
    if FIXED_WIDTH.match(text):
        return Grid(file, "", from_rows(file, [[line] for line in text.split("\n")]))
    try:
        delimiter, width = _delimiter(text)
        check_size(file, lines, width)
        cells = _regular(text, delimiter, width, lines)
        return Grid(file, "", _ragged(text, delimiter, file) if cells is None else cells, delimiter)
    except csv.Error:
        message = f"{file} has a cell that runs on and on. Look for a quotation mark that is never closed."
        raise refusal("open_quote", message, file) from None


def _decoded(content: bytes, file: str, reading: Reading) -> str:
    marked = next((encoding for mark, encoding in MARKS if content.startswith(mark)), None)
    head = content[:400]
    if not marked and head.count(0) > len(head) / 3:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeError:
        encoding = marked or reading.options.encoding or _code_page(content)
    text = content.decode(encoding, errors="surrogateescape" if encoding.startswith("utf-8") else "replace")
    text = re.sub("[\udc80-\udcff]", lambda stray: bytes([ord(stray[0]) % 256]).decode("cp1252", "replace"), text)
    if encoding != reading.options.encoding:
        odd = re.search(r"[^\s,;]{0,20}[^\x00-\x7f][^\s,;]{0,20}", text[:SAMPLE])
        message = (
            f'{file} is not sound UTF-8, so it is read as {encoding}, which gives "{odd[0] if odd else ""}". '
            f"If that is misspelt, set {reading.setting('encoding')}."
        )
        (reading.findings.info if encoding == "cp1252" else reading.findings.warn)("encoding_assumed", message, file)
    return text


def _code_page(content: bytes) -> str:
    """A few lone accents are too little to detect a code page from, and nearly always mean Western Windows."""
    as_utf8 = content.decode(errors="replace")
    if len(re.findall("[^\x00-\x7f]", as_utf8)) > 10 * as_utf8.count("\ufffd"):
        return "utf-8"
    words = [line for line in content[:SAMPLE].splitlines() if re.search(rb"[\x80-\xff]{3}", line)]
    if not words:
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(b"\n".join(words)).best()
    return best.encoding if best else "cp1252"


def _delimiter(text: str) -> tuple[str, int]:
    """The comma is tried last, since it may also be a decimal mark or a thousands separator."""
    lines = [re.sub(r'"[^"]*"', '""', line) for line in text[:SAMPLE].split("\n")[:300] if line.strip()]
    usual = {}
    for delimiter in "\t;|,":
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        split = Counter({width: count for width, count in widths.items() if width > 1})
        usual[delimiter] = (split.total(), split.most_common(1)[0][0] if split else 1)
    most = max(count for count, _ in usual.values())
    if most < len(lines) / 4 and sum(len(line.split()) > 1 for line in lines) > 0.9 * len(lines):
        return " ", len(lines[-1].split())
    delimiter = next(mark for mark, (count, _) in usual.items() if count >= 0.6 * most) if most else ","
    return delimiter, usual[delimiter][1]


def _regular(text: str, delimiter: str, width: int, lines: int) -> pd.DataFrame | None:
    """The quick way, for a file with the same number of cells on every line."""
    if delimiter == " " or f'{delimiter} "' in text:
        return None
    names = [str(at) for at in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.py_buffer(text.encode(errors="replace")),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return None
    return from_columns(table.columns) if table.num_rows == lines else None


def _ragged(text: str, delimiter: str, file: str) -> pd.DataFrame:
    rows = list(csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True))
    if len(rows) <= text.count("\n"):
        for number, row in enumerate(rows, 1):
            if any(re.search(rf"\n.*[\d{delimiter}]{re.escape(delimiter)}-?\d", cell) for cell in row if "\n" in cell):
                message = (
                    f"{file}, row {number}: a quotation mark is not closed, and swallows the rows below. Close it."
                )
                raise refusal("open_quote", message, file, [number])
    return from_rows(file, rows)
