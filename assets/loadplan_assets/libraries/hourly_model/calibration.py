"""Bending an hourly shape to each month's energy and peak, keeping the order of its hours."""

import numpy as np

from loadplan_assets.libraries.calendar.local_days import Months
from loadplan_schemas.findings import Findings, refusal

ENERGY_SEAM_HOURS = 168
PEAK_SEAM_HOURS = 18
PASSES = 4
TOP_POWER = 8
MOST_TOP_STRETCH = 0.5
"""The top of the load-duration curve is made at most this much steeper or flatter than the rest."""
ROUGH, TOLERANCE = 1e-4, 1e-12
FAR_FROM_SHAPE = 0.2


def scale_to_energy(shape: np.ndarray, months: Months, energy: np.ndarray) -> np.ndarray:
    """The shape times a factor that gives each month its energy, and glides from one month to the next."""
    load = _positive(shape, months)
    target = np.maximum(energy, TOLERANCE)
    for _ in range(PASSES - 1):
        load = load * np.exp(months.ramped(np.log(target / months.sums(load)), ENERGY_SEAM_HOURS))
    return load * months.each_hour(energy / months.sums(load))


def calibrate(shape: np.ndarray, months: Months, energy: np.ndarray, peak: np.ndarray) -> np.ndarray:
    """Hours that sum to each month's energy and top out at its peak.

    Bending each month alone would leave a step at midnight between months. So each pass takes the next month's bend
    into the hours near the boundary, and the last pass has almost nothing left to do.
    """
    _refuse_impossible(months, energy, peak)
    used = energy > 0
    energy, peak = np.where(used, energy, TOLERANCE * months.hours), np.where(used, peak, TOLERANCE)
    start = _positive(shape, months)
    if not np.allclose(months.sums(start), energy, rtol=ROUGH):
        start = scale_to_energy(start, months, energy)
    load = _lift_top(start, months, peak)
    for _ in range(PASSES):
        load = _close_seams(_bend(load, months, energy, peak, ROUGH), start, months)
    return _bend(load, months, energy, peak, TOLERANCE) * months.each_hour(used)


def report_stretch(shape: np.ndarray, months: Months, peak: np.ndarray, findings: Findings) -> None:
    """Warn where the peak asked for is far from that of the shape, once it has the month's energy."""
    own = months.peaks(shape)
    gap = np.divide(peak - own, own, out=np.zeros(len(peak)), where=own > 0)
    far, worst = np.abs(gap) > FAR_FROM_SHAPE, int(np.abs(gap).argmax())
    if far.any():
        findings.warn(
            "peak_far_from_shape",
            f"In {far.sum()} month(s) the peak is over {FAR_FROM_SHAPE:.0%} from the hourly model's highest hour, so "
            f"the hours are bent a long way: in {months.index[worst]:%Y-%m}, from {own[worst]:,.1f} to "
            f"{peak[worst]:,.1f} MW. Check that the peak model and the energy forecast are for the same system.",
        )


def _positive(shape: np.ndarray, months: Months) -> np.ndarray:
    tops = months.peaks(shape)
    return np.maximum(shape, months.each_hour(np.where(tops > 0, tops * 1e-6, 1.0)))


def _lift_top(load: np.ndarray, months: Months, peak: np.ndarray) -> np.ndarray:
    """Move the highest hours toward the peak, so that a small change leaves ordinary hours alone."""
    low, top = months.troughs(load), months.peaks(load)
    most = (top - low) * MOST_TOP_STRETCH / TOP_POWER
    height = (load - months.each_hour(low)) / months.each_hour(np.maximum(top - low, TOLERANCE))
    return load + months.each_hour(np.clip(peak - top, -most, most)) * height**TOP_POWER


def _bend(load: np.ndarray, months: Months, energy: np.ndarray, peak: np.ndarray, tolerance: float) -> np.ndarray:
    """peak × (load / highest load) ** power, with the power that gives the energy. It is never negative."""
    depth = np.log(load / months.each_hour(months.peaks(load)))
    target = np.minimum(energy / peak, months.hours)
    power = np.ones(len(energy))
    for _ in range(100):
        bent = np.exp(depth * months.each_hour(power))
        total = months.sums(bent)
        miss = np.log(total / target)
        if np.abs(miss).max() < tolerance:
            return np.maximum(bent, 1e-200) * months.each_hour(peak)
        slope = np.maximum(-months.sums(bent * depth) / total, TOLERANCE)
        power = np.clip(power + miss / slope, 0, 1e4)
    worst = int(np.abs(miss).argmax())
    raise refusal(
        "shape_too_flat",
        f"{months.index[worst]:%Y-%m}: the hourly shape is too flat to reach a peak of {peak[worst]:,.1f} MW with a "
        f"mean load of {energy[worst] / months.hours[worst]:,.1f} MW. Check [peak] and [hourly] in study.toml.",
        "study.toml",
    )


def _close_seams(load: np.ndarray, shape: np.ndarray, months: Months) -> np.ndarray:
    """Share the step that `load` has, and `shape` has not, among the hours on either side of each month's start."""
    after = months.starts[1:]
    step = np.log(load[after] / shape[after]) - np.log(load[after - 1] / shape[after - 1])
    offsets = np.arange(PEAK_SEAM_HOURS)
    half = np.clip(step, -2, 2)[:, None] / 2 * (1 - (offsets + 0.5) / PEAK_SEAM_HOURS)
    closed = load.copy()
    closed[after[:, None] + offsets] *= np.exp(-half)
    closed[after[:, None] - 1 - offsets] *= np.exp(half)
    return closed


def _refuse_impossible(months: Months, energy: np.ndarray, peak: np.ndarray) -> None:
    mean = energy / months.hours
    too_low = peak < mean * (1 - 1e-9)
    impossible = np.flatnonzero(too_low | ((peak >= energy) & (peak > 0)))
    if len(impossible):
        first = impossible[0]
        reason = "is below the month's mean load" if too_low[first] else "would use all of its energy in one hour"
        raise refusal(
            "impossible_peak",
            f"{months.index[first]:%Y-%m}: the peak of {peak[first]:,.1f} MW {reason}: energy is {energy[first]:,.0f} "
            f"MWh, or {mean[first]:,.1f} MW on average. {len(impossible)} month(s) are like this. Check the model "
            "under [peak] in study.toml, or remove it so that peaks follow the hourly model.",
            "study.toml",
        )
