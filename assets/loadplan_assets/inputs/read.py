"""Reads an input: from its files to grids, to tables of text, to the checked rows of its schema."""

from collections.abc import Callable, Sequence

import pandas as pd

from loadplan_assets.inputs.cells.names import slug, spelled_out, squashed
from loadplan_assets.inputs.files.grid import Grid
from loadplan_assets.inputs.files.opening import open_grids
from loadplan_assets.inputs.kinds.economics import read_economics
from loadplan_assets.inputs.kinds.generic import read_generic
from loadplan_assets.inputs.kinds.hourly import read_hourly_load, read_hourly_weather
from loadplan_assets.inputs.kinds.projects import read_projects
from loadplan_assets.inputs.kinds.schedule import read_schedule
from loadplan_assets.inputs.kinds.sendout import read_sendout
from loadplan_assets.inputs.kinds.shapes import read_shapes
from loadplan_assets.inputs.kinds.weather import read_weather
from loadplan_assets.inputs.layout.across import turned_down
from loadplan_assets.inputs.layout.header import header_score
from loadplan_assets.inputs.layout.labels import told_apart
from loadplan_assets.inputs.layout.selectors import choose, selected
from loadplan_assets.inputs.layout.sheet import Sheet
from loadplan_assets.inputs.layout.summaries import without_summaries
from loadplan_assets.inputs.layout.table import table_in
from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.publishers.recognise import published_sheets
from loadplan_assets.inputs.reading import ORIGIN, Reading
from loadplan_assets.inputs.sales.layouts import read_sales
from loadplan_schemas.columns import empty, facts_of, key_of
from loadplan_schemas.findings import StudyError, did_you_mean, refusal

READERS: dict[str, Callable[[list[Sheet], Reading], pd.DataFrame]] = {
    "sales": read_sales,
    "weather": read_weather,
    "economics": read_economics,
    "read_schedule": read_schedule,
    "hourly_load": read_hourly_load,
    "hourly_weather": read_hourly_weather,
    "shapes": read_shapes,
    "projects": read_projects,
    "sendout": read_sendout,
}
MUST_TAKE_EFFECT = ("sheet", "state", "utility", "zone", "area", "series", "start", "end", "unit", "hour", "timezone")


def read_input(files: Sequence[InputFile], reading: Reading) -> pd.DataFrame:
    """The input's table, in the order of its key. Raises every error found, together."""
    schema, name = reading.schema, reading.name
    sheets = [sheet for sheet in _all_sheets(files, reading) if not sheet.cells.empty]
    if not sheets:
        return _nothing(files, reading)
    sheets = sheets if name.endswith("weather") else told_apart(sheets)
    frame = READERS.get(name, read_generic)(sheets, reading)
    if not reading.failed and not any(file.label.startswith("scenarios/") for file in files):
        _refuse_idle_settings(reading)
    reading.findings.raise_errors()
    further = sorted(set(frame) - {*schema.columns, *ORIGIN}) if facts_of(schema)["extra"] else []
    frame, key = frame[[*schema.columns, *further]], key_of(schema) or list(schema.columns)
    if key[0] == "company" and (frame["company"] == "").all():
        key = key[1:]
    is_in_order = len(key) == 1 and frame[key[0]].is_monotonic_increasing
    return frame.reset_index(drop=True) if is_in_order else frame.sort_values(key, ignore_index=True)


def _nothing(files: Sequence[InputFile], reading: Reading) -> pd.DataFrame:
    name = reading.name
    if not facts_of(reading.schema)["required"]:
        if files:
            reading.findings.info("no_rows", f"{files[0].label} has no rows, so it counts as absent.", files[0].label)
        elif reading.options.model_fields_set and facts_of(reading.schema)["role"] == "history":
            message = f"study.toml has [inputs.{name}], but there is no inputs/{name}.csv. Add it, or set its path."
            raise refusal("missing_file", message, "study.toml")
        return empty(reading.schema)
    if files:
        raise refusal("no_rows", f"{files[0].label} has a header and no rows. Fill it in.", files[0].label)
    message = f"The study has no {name} input. Add inputs/{name}.csv or inputs/{name}.xlsx, or set inputs.{name}.path."
    message += " To forecast from load alone, add hourly_load, sendout or system." * (name == "sales")
    raise refusal("missing_file", message, f"inputs/{name}.csv")


def _all_sheets(files: Sequence[InputFile], reading: Reading) -> list[Sheet]:
    sheets: list[Sheet] = []
    for file in files:
        try:
            sheets += _sheets(file, reading)
        except StudyError as error:
            reading.findings.extend(error.findings)
    reading.findings.raise_errors()
    return sheets


def _sheets(file: InputFile, reading: Reading) -> list[Sheet]:
    grids = list(open_grids(file, reading))
    if not grids:
        raise refusal("empty_file", f"{file.label} is empty. Fill it in, or remove it.", file.label)
    is_chosen = bool(reading.options.sheet and grids[0].tab and not (reading.replacement and len(grids) == 1))
    if is_chosen:
        tabs = choose(reading, "sheet", {grid.tab: () for grid in grids}, file.label)
        grids = [grid for grid in grids if grid.tab in tabs]
    published = published_sheets(grids, reading)
    if published is not None:
        return [without_summaries(sheet, reading) for sheet in published]
    tables = (table_in(grid, reading) for grid in (grids if is_chosen else _likely_sheets(grids, reading)))
    return [turned_down(selected(without_summaries(table, reading), reading)) for table in tables]


def _likely_sheets(grids: list[Grid], reading: Reading) -> list[Grid]:
    """The sheet named for the input, or the only one that has its columns; otherwise the study must choose."""
    if len(grids) == 1:
        return grids
    scores = {grid.tab: header_score(grid, reading)[0] for grid in grids}
    if named := next((grid for grid in grids if squashed(grid.tab) == squashed(reading.name)), None):
        if alike := [tab for tab, score in scores.items() if tab != named.tab and score >= max(scores[named.tab], 2)]:
            message = (
                f'{named.file}: only the sheet "{named.tab}" is read, though "{alike[0]}" has such columns too. To '
                f"confirm, or to read both, list them in {reading.setting('sheet')}."
            )
            reading.findings.warn("file_not_read", message, named.file)
        return [named]
    likely = [grid for grid in grids if scores[grid.tab] >= min(2, max(scores.values()))]
    choose(reading, "sheet", {grid.tab: () for grid in likely}, grids[0].file)
    return likely


def _refuse_idle_settings(reading: Reading) -> None:
    """A setting that changed nothing means that the study reads something other than its author thinks."""
    options, file = reading.options, reading.sources[0][0]
    # A scenario that names another file inherits the settings that were written for the study's.
    report = reading.findings.warn if reading.replacement else reading.findings.error
    idle = [key for key in MUST_TAKE_EFFECT if getattr(options, key) and key not in reading.used]
    idle += [f"columns.{key}" for key in options.columns if f"columns.{key}" not in reading.used]
    for key in idle:
        message = (
            f"study.toml, {reading.setting(key)}: it has no effect on {file}, or contradicts its headers. Remove it."
        )
        report("setting_unused", message, "study.toml")
    for key, names in (("rename", options.rename), ("exclude", options.exclude)):
        for name in (name for name in names if not {slug(name), slug(spelled_out(name))} & reading.names):
            message = f'study.toml, {reading.setting(key)}: {file} has no "{name}". {did_you_mean(name, reading.names)}'
            report("unknown_choice", message, "study.toml")
