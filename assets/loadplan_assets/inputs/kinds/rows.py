"""What is done to the rows of every input: names, the months kept, bounds, and rows that repeat."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from loadplan_assets.inputs.cells.names import slug, spelled_out
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.reading import ORIGIN, Reading, quoted
from loadplan_schemas.findings import StudyError, some


def gathered(
    sheets: Iterable[Sheet], reading: Reading, parse: Callable[[Sheet, Reading], pd.DataFrame]
) -> pd.DataFrame:
    """The rows of every sheet. One that is refused does not hide what is wrong with the others."""
    frames, refused = [], False
    for sheet in sheets:
        try:
            frames.append(parse(sheet, reading))
        except StudyError as error:
            reading.findings.extend(error.findings)
            refused = True
    if refused:
        reading.findings.raise_errors()
    return pd.concat(frames, ignore_index=True)


def renamed(frame: pd.DataFrame, reading: Reading, columns: Sequence[str]) -> pd.DataFrame:
    """With the settings `exclude` and `rename` applied to these columns of names."""
    options = reading.options
    for column in columns if options.exclude or options.rename else ():
        present = set(frame[column].unique())
        reading.names |= present - {""}
        new = {_known_as(old, present): slug(name) for old, name in options.rename.items()}
        frame = frame[~frame[column].isin([_known_as(name, present) for name in options.exclude])]
        frame = frame.assign(**{column: frame[column].replace(new)})
    return frame


def _known_as(name: str, present: set[str]) -> str:
    return slug(spelled_out(name)) if slug(spelled_out(name)) in present else slug(name)


def within_months(frame: pd.DataFrame, reading: Reading, dates: pd.Series) -> pd.DataFrame:
    """The rows from the setting `start` to the setting `end`."""
    start, end = reading.use("start"), reading.use("end")
    if not (start or end):
        return frame
    months = dates.to_numpy().astype("datetime64[M]")
    return frame[(months >= np.datetime64(start or "1700-01")) & (months <= np.datetime64(end or "2250-12"))]


def require_rows(frame: pd.DataFrame, reading: Reading) -> None:
    """Stop here if nothing is left to check."""
    if frame.empty:
        if not reading.failed:
            file, place = reading.sources[0]
            settings = [key for key in ("start", "end", "exclude") if getattr(reading.options, key)]
            fix = f"Check {some([reading.setting(key) for key in settings])}." if settings else "Fill it in."
            reading.findings.error("no_rows", f"{place} gives no rows with a value of {reading.name}. {fix}", file)
        reading.findings.raise_errors()


def distinct(
    frame: pd.DataFrame,
    reading: Reading,
    key: list[str],
    values: list[str],
    forgiving: bool = False,
    fix: str = "Keep one of them.",
) -> pd.DataFrame:
    """One row for each key. A repeat in one file is an error, unless it is exact and `forgiving` is set."""
    repeated = frame.duplicated(key, keep=False)
    if not repeated.any():
        return frame
    repeats = frame[repeated].sort_values(ORIGIN)
    if forgiving:
        exact = repeats[repeats.duplicated(["source", *key, *values])]
        reading.report("warning", "repeated_row", exact, lambda row: f"{label(row, key)} is repeated. One is kept.")
        frame, repeats = frame.drop(exact.index), repeats.drop(exact.index)
    repeats["first"] = repeats.groupby(["source", *key], dropna=False)["row"].transform("first")
    twice = repeats[repeats.duplicated(["source", *key])]
    reading.report(
        "error",
        "duplicate",
        twice,
        lambda row: f"{label(row, key)} appears twice (also row {row['first']}). {fix}",
    )
    return latest(frame.drop(twice.index), reading, key, values)


def latest(frame: pd.DataFrame, reading: Reading, key: list[str], values: list[str]) -> pd.DataFrame:
    """Where files overlap the later one wins, since it is usually the revision."""
    overlap = frame[frame.duplicated(key, keep=False)].sort_values("source", kind="stable")
    earlier = overlap[overlap.duplicated(key, keep="last")]
    if earlier.empty:
        return frame
    revised = earlier[~overlap.duplicated([*key, *values], keep=False)[earlier.index]]
    if revised.empty:
        reading.summarise("info", "files_overlap", earlier, f"{len(earlier):,} rows recur in a later file, unchanged.")
    else:
        message = (
            f"{len(revised):,} rows have other values in a later file, which is used; the first is "
            f"{label(revised.iloc[0], key)}. To prefer another file, list it last in {reading.setting('path')}."
        )
        reading.summarise("warning", "files_disagree", revised, message)
    return frame.drop(earlier.index)


def label(row: pd.Series, key: Sequence[str]) -> str:
    """A row's key as an analyst would say it: `2019-07 for "residential"`."""
    formats = {"month": "%Y-%m", "date": "%Y-%m-%d", "hour_start_utc": "the hour from %Y-%m-%d %H:%M UTC"}
    times = [
        row[column].strftime(formats.get(column, "%Y-%m-%d")) for column in key if isinstance(row[column], pd.Timestamp)
    ]
    times += [f"{column} {row[column]:g}" for column in key if isinstance(row[column], int | float | np.number)]
    names = [quoted(row[column]) for column in key if isinstance(row[column], str) and row[column] and column != "part"]
    return " for ".join(filter(None, (", ".join(times), ", ".join(names))))


def runs(positions: np.ndarray) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive whole numbers."""
    pieces = np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1)
    return [(int(piece[0]), int(piece[-1])) for piece in pieces if len(piece)]
