"""Large projects' planned load, month by month and hour by hour."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.classes.sharing import BUSINESS, INDUSTRY, layer_shares, named
from loadplan_assets.libraries.classes.tables import CLASS_KEY
from loadplan_assets.libraries.loads import queue
from loadplan_assets.libraries.loads.blocks import with_the_system
from loadplan_assets.libraries.loads.shapes import own_shape
from loadplan_assets.libraries.paths.dated import place_of, yearly
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.findings import StudyError, refusal

LABELS = ["project", *CLASS_KEY, "layer", "shape", "status", "likelihood", "realised", "delay_months"]


def in_classes(register: pd.DataFrame, classes: pd.MultiIndex, sales: np.ndarray) -> pd.DataFrame:
    """A row for each project and class that has a `share` of it. `sales` is a year's, by class."""
    parts = []
    for (company, name), rows in register.groupby(CLASS_KEY):
        shares = _shares(company, name, rows["place"].iloc[0], classes, sales)
        for key, share in zip(classes[shares > 0], shares[shares > 0], strict=True):
            parts.append(rows.assign(**dict(zip(CLASS_KEY, key, strict=True)), share=share))
    return pd.concat(parts).sort_values(["project", *CLASS_KEY], ignore_index=True)


def _shares(company: str, name: str, place: str, classes: pd.MultiIndex, sales: np.ndarray) -> np.ndarray:
    shares = np.zeros(len(classes))
    try:
        own = named(classes, company, "class") if company else shares == 0
        shares[own] = layer_shares(classes[own], sales[own], name or None, "class", INDUSTRY, BUSINESS)
    except StudyError as error:
        (finding,) = error.findings
        message = finding.message.replace("study.toml, class", f"{place}.class", 1)
        raise refusal(finding.code, message, place.partition(",")[0]) from None
    return shares


def demand(projects: pd.DataFrame, start: str, months: np.ndarray) -> np.ndarray:
    """Full demand by project and numbered month, from the month in the column `start`."""
    first, end, size, ramp = projects[[start, "end", "peak_mw", "ramp_months"]].to_numpy(float).T[:, :, None]
    peak = size * np.clip((months - first + 1) / np.maximum(ramp, 1), 0, 1) * (months <= end)
    for row in np.flatnonzero(projects["path"].notna()):
        path = projects["path"].iloc[row]
        peak[row] = yearly(path, months // 12) * (months >= first[row]) * (months <= end[row])
    return peak


def served_at_origin(projects: pd.DataFrame) -> np.ndarray:
    """What a path with no start has reached when sales end. The class's model is taken to hold that."""
    rows = projects[["path", "dated", "first"]].itertuples(index=False)
    return np.array(
        [yearly(path, np.array([first - 1]) // 12)[0] if path and not dated else 0 for path, dated, first in rows]
    )


def monthly_rows(projects: pd.DataFrame, shapes: pd.DataFrame, clock: WholeMonths) -> pd.DataFrame:
    """The rows of `project_load`, from those of `in_classes`."""
    months, served = month_serials(clock.months), served_at_origin(projects)[:, None]
    requested, peak = (
        (demand(projects, start, months) - served) * projects[["share"]].to_numpy() for start in ("start", "first")
    )
    peak *= projects[["realised"]].to_numpy()
    requested = np.where((projects[["status"]] == "begun").to_numpy(), peak, requested)
    hours = np.outer(projects["load_factor"], clock.periods)
    for place, (layer, shape) in enumerate(zip(projects["layer"], projects["shape"], strict=True)):
        if shape:
            hours[place] = clock.sum(_shape(layer, shape, shapes, clock))
    row, month = np.nonzero((requested != 0) | (peak != 0))
    amounts = {
        "peak_mw": peak,
        "sales_mwh": peak * hours,
        "requested_mw": requested,
        "requested_mwh": requested * hours,
    }
    columns = {name: values[row, month] for name, values in amounts.items()}
    return projects[LABELS].take(row).assign(month=clock.months[month], **columns)


def expected(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows of `project_load` at the load that the forecast carries."""
    return rows.assign(**rows[["peak_mw", "sales_mwh"]].mul(rows["likelihood"], axis=0))


def laid(
    rows: pd.DataFrame, shapes: pd.DataFrame, system: np.ndarray, clock: WholeMonths
) -> tuple[np.ndarray, np.ndarray]:
    """These rows' load in each period, and what it would be if that period were the month's peak."""
    load, at_peak = np.zeros((2, len(system)))
    for layer, shape, energy, peak in _by_shape(rows, clock):
        if shape:
            own = peak[clock.month] * _shape(layer, shape, shapes, clock)
        else:
            own = with_the_system(energy / clock.periods, peak, system, clock)
        load += own
        at_peak += own if shape else peak[clock.month]
    return load, at_peak


def _by_shape(rows: pd.DataFrame, clock: WholeMonths) -> Iterator[tuple[str, str, np.ndarray, np.ndarray]]:
    """Projects that peak with the system share one shape, however many they are."""
    for (layer, shape), alike in rows.groupby(["layer", "shape"]):
        month = clock.months.searchsorted(alike["month"])
        energy, peak = (np.bincount(month, alike[name], len(clock.months)) for name in ("sales_mwh", "peak_mw"))
        yield layer, shape, energy, peak


def _shape(layer: str, name: str, shapes: pd.DataFrame, clock: WholeMonths) -> np.ndarray:
    """Load over demand."""
    shape = own_shape(shapes, name, f"{place_of(queue.LAYER, layer)}.shape")
    return clock.read(shape) / clock.read(shape).max()
