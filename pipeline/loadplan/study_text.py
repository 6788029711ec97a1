"""The text of `study.toml`, however an editor saved it."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from loadplan_schemas.findings import Findings, refusal

STUDY_FILE = "study.toml"
LARGEST_STUDY_BYTES = 5_000_000


def read_study_text(folder: Path, findings: Findings | None = None) -> str:
    """`findings` is told if a code page had to be assumed."""
    path = folder / STUDY_FILE
    if not path.is_file():
        fix = f"Name the folder that holds {STUDY_FILE}, or make one with: loadplan init FOLDER"
        if (folder / f"{STUDY_FILE}.txt").is_file():
            fix = f"Rename {STUDY_FILE}.txt to {STUDY_FILE}."
        raise refusal("no_study", f"{path} does not exist. {fix}", STUDY_FILE)
    if path.stat().st_size > LARGEST_STUDY_BYTES:
        raise refusal("limit", f"{STUDY_FILE} is over 5 MB. Settings go in it; data goes in inputs/.", STUDY_FILE)
    data = path.read_bytes()
    encoding = "utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        if findings is not None:
            odd = re.search(r'[^\s"]{0,20}[^\x00-\x7f][^\s"]{0,20}', text)
            message = (
                f'{STUDY_FILE} is not sound UTF-8, so it is read as cp1252, which gives "{odd[0] if odd else ""}". '
                "If that is misspelt, save the file as UTF-8."
            )
            findings.info("encoding_assumed", message, STUDY_FILE)
    text = text.replace("\N{NO-BREAK SPACE}", " ")  # text pasted from a web page or an email has them
    return text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def parse_study(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        lines = text.split("\n")
        place = re.search(r" \(at line (\d+), column \d+\)", str(error))
        row = int(place[1]) if place else len(text.rstrip().split("\n"))
        line = lines[row - 1].strip()
        cause = re.sub(r" \(at [^)]*\)$", "", str(error))
        message = f"{STUDY_FILE}, line {row}: cannot read `{line[:200]}` ({cause}). {_likely_fix(line, cause)}"
        raise refusal("study_syntax", message, STUDY_FILE, [row]) from None


def _likely_fix(line: str, cause: str) -> str:
    if re.search("[“”‘’]", line):
        return 'Replace the curly quotes with straight ones (").'
    if "\\" in line:
        return "Write paths with / between folders, or put them in 'single quotes'."
    if "twice" in cause or "overwrite" in cause:
        return "It is given twice: keep one."
    if re.search(r"\d\s*%", line):
        return "Write a percentage as a fraction: 2% is 0.02."
    return 'Write key = value, with text and months in "quotes", true and false in lower case, and a point in decimals.'


def line_of(text: str, path: tuple[str, ...]) -> int | None:
    """The first line that sets this key or something under it; failing that, the one nearest above it."""
    table: tuple[str, ...] = ()
    nearest, depth = None, 0
    for row, line in enumerate(text.split("\n"), 1):
        if header := re.match(r"\s*\[+([^\]=]+)\]+\s*(#.*)?$", line):
            table = key = _parts(header[1])
        elif setting := re.match(r"\s*([\w.\-\"' ]+?)\s*=", line):
            key = table + _parts(setting[1])
        else:
            continue
        if key[: len(path)] == path:
            return row
        if path[: len(key)] == key and len(key) > depth:
            nearest, depth = row, len(key)
    return nearest


def _parts(dotted: str) -> tuple[str, ...]:
    return tuple(part.strip("\"' ") for part in re.findall(r"\"[^\"]*\"|'[^']*'|[^.\s]+", dotted))
