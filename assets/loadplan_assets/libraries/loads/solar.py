"""Solar behind the meter: its capacity, and its output for each MW."""

import numpy as np
import pandas as pd

from loadplan_assets.libraries.calendar.periods import WholeMonths
from loadplan_assets.libraries.calendar.sun import clear_sky, week_by_week
from loadplan_assets.libraries.loads import shapes
from loadplan_assets.libraries.paths.dated import year_ends
from loadplan_assets.libraries.paths.monthly import month_serials
from loadplan_schemas.findings import Findings, refusal, wrong_setting
from loadplan_schemas.settings.layer_kinds import MOST_LATITUDE, SolarSettings
from loadplan_schemas.units import Fuel
from loadplan_schemas.zones import standard_time, zone_places

DEFAULT_LATITUDE = 40
DEFAULT_CAPACITY_FACTOR = 0.16
RECENT_MONTHS = 36
FADE = 0.05
"""How much smaller each year's additions are than the year before's, when capacity is extended."""
SLOWEST_EARLY_GROWTH = 0.2
MOST_PAST_OUTPUT, MOST_FUTURE_OUTPUT = 1, 3


def refuse_for_gas(table: pd.DataFrame, solar: SolarSettings, fuel: Fuel) -> None:
    if fuel == "gas" and (len(table) or solar.model_fields_set):
        raise wrong_setting("layer_not_for_gas", "fuel", "solar does not apply to gas. Remove its file and settings.")


def latitude_of(solar: SolarSettings, timezone: str) -> float:
    """As set, or else that of the time zone's city, which at least has the right seasons."""
    _, of_zone = zone_places().get(timezone, ("", DEFAULT_LATITUDE))
    return float(np.clip(of_zone, -MOST_LATITUDE, MOST_LATITUDE)) if solar.latitude is None else solar.latitude


def output_shape(shape_table: pd.DataFrame, solar: SolarSettings, timezone: str, findings: Findings) -> np.ndarray:
    """Output for each MW installed, in each hour of a 365-day year."""
    if solar.shape is None and "solar" not in shape_table:
        return _computed_shape(solar, timezone, findings)
    name = solar.shape or "solar"
    shape = shapes.own_shape(shape_table, name, "layers.solar.shape")
    if solar.longitude is not None:
        raise wrong_setting(
            "setting_unused", "layers.solar.longitude", f'the shape "{name}" has its own noon. Remove it.'
        )
    if not 9 <= (brightest := shape.reshape(-1, 24).sum(axis=0).argmax()) <= 14:
        message = f'shapes: "{name}" is highest in the hour from {brightest}:00. It should be in local standard time.'
        findings.warn("solar_shape_timing", message, "shapes")
    if solar.capacity_factor:
        shape = shape * solar.capacity_factor / shape.mean()
    elif not 0.03 <= shape.mean() <= 0.4:
        message = (
            f'shapes: "{name}" averages {shape.mean():.3g}, but solar output for each MW averages 0.1 to 0.3. Give it '
            "in MW for each MW installed, or set layers.solar.capacity_factor to scale it."
        )
        raise refusal("solar_shape_scale", message, "shapes")
    return week_by_week(shapes.without_clouds(shape)) if solar.smooth else shape


def _computed_shape(solar: SolarSettings, timezone: str, findings: Findings) -> np.ndarray:
    latitude = latitude_of(solar, timezone)
    factor = solar.capacity_factor or DEFAULT_CAPACITY_FACTOR
    ahead = standard_time(timezone) / pd.Timedelta(hours=1)
    noon = 12 if solar.longitude is None else (12 + ahead - solar.longitude / 15) % 24
    if not 9 <= noon <= 15:
        problem = f"{solar.longitude:g} is far from the time zone {timezone}. West of Greenwich is negative."
        raise wrong_setting("solar_longitude", "layers.solar.longitude", problem)
    report = findings.warn if solar.latitude is None else findings.info
    report(
        "solar_shape_computed",
        f"Solar output follows the sun at latitude {latitude:g}, with a capacity factor of {factor:g}. Set "
        'layers.solar.latitude and capacity_factor, or give a "solar" column in inputs/shapes.csv.',
    )
    shape = week_by_week(clear_sky(latitude, noon))
    return shape * factor / shape.mean()


def _file_points(table: pd.DataFrame) -> pd.Series:
    return pd.Series(table["capacity_mw"].to_numpy(), month_serials(pd.DatetimeIndex(table["month"]))).sort_index()


def _setting_points(solar: SolarSettings) -> pd.Series:
    return year_ends(solar.capacity_mw) if solar.capacity_mw else year_ends(solar.customers) * solar.size_kw / 1000


def past_capacity(
    table: pd.DataFrame, solar: SolarSettings, months: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """Capacity in each month of history, from nothing dated after it; no rows if there was none."""
    numbers = month_serials(months)
    filed, written = (points[points.index <= numbers[-1]] for points in (_file_points(table), _setting_points(solar)))
    points = filed if len(filed) else written
    if not points.any():
        return pd.DataFrame()
    capacity = np.interp(numbers, points.index, points)
    early, late = numbers < points.index[0], numbers > points.index[-1]
    if early.any() and points.iloc[0] > 0:
        growth = _early_growth(points)
        capacity[early] = points.iloc[0] * (1 + growth) ** ((numbers[early] - points.index[0]) / 12)
        findings.info(
            "solar_backcast",
            f"Solar capacity is first known in {months[~early][0]:%Y-%m}, at {points.iloc[0]:,.1f} MW. Before that it "
            f"is taken to have grown {growth:.0%} a year. An earlier value of 0 says that there was none.",
        )
    if late.any():
        capacity[late] = _faded(points, numbers[late])
        findings.info(
            "solar_ends_early",
            f"Solar capacity is not known for the last {late.sum()} months of sales. Its recent additions are "
            f"continued, to {capacity[-1]:,.1f} MW in {months[-1]:%Y-%m}.",
        )
    source = np.where(early | late, "extended", "file" if len(filed) else "settings")
    return pd.DataFrame({"month": months, "capacity_mw": capacity, "source": source})


def _early_growth(points: pd.Series) -> float:
    later = np.interp(points.index[0] + 24, points.index, points)
    return float(np.clip((later / points.iloc[0]) ** 0.5 - 1, SLOWEST_EARLY_GROWTH, 1))


def _monthly_additions(points: pd.Series) -> float:
    span = min(RECENT_MONTHS, points.index[-1] - points.index[0])
    gain = points.iloc[-1] - np.interp(points.index[-1] - span, points.index, points)
    return max(float(gain), 0) / max(span, 12)


def _faded(points: pd.Series, numbers: np.ndarray) -> np.ndarray:
    """Recent additions, shrinking each year: capacity gains less than 1 / FADE years of them, ever."""
    years = (numbers - points.index[-1]) / 12
    return points.iloc[-1] + 12 * _monthly_additions(points) * (1 - (1 - FADE) ** years) / -np.log(1 - FADE)


def future_capacity(
    history: pd.DataFrame, table: pd.DataFrame, solar: SolarSettings, months: pd.DatetimeIndex, findings: Findings
) -> pd.DataFrame:
    """Capacity in each forecast month: the file's, then the settings' path, then an extension."""
    numbers = month_serials(months)
    origin = int(numbers[0]) - 1
    past = _file_points(history) if len(history) else pd.Series({origin: 0.0})
    filed = _after_origin(_file_points(table), past, "The solar file", findings)
    written = _after_origin(_setting_points(solar), past, "layers.solar", findings)
    if len(written):
        filed = filed if filed.index.max() < written.index[0] else filed.iloc[:0]
    points = pd.concat([past, filed, written])
    if not points.any():
        if solar.growth is not None:
            raise wrong_setting("solar_absent", "layers.solar.growth", "there is no solar capacity to grow.")
        if idle := sorted(solar.model_fields_set - {"capacity_mw", "customers", "latitude"}):
            message = f"layers.solar.{idle[0]} has no effect: there is no solar. Add inputs/solar.csv or capacity_mw."
            findings.warn("solar_absent", message, "study.toml")
        return pd.DataFrame()
    capacity = np.interp(numbers, points.index, points)
    beyond = numbers > points.index[-1]
    if beyond.any():
        capacity[beyond], rule = _extended(points, numbers[beyond], solar.growth, held=len(written) > 0)
        findings.info(
            "solar_extended",
            f"Solar capacity is extended from {points.iloc[-1]:,.0f} MW before {months[beyond][0]:%Y-%m} to "
            f"{capacity[-1]:,.0f} MW in {months[-1].year}: {rule}. Later rows in the solar file, or "
            "layers.solar.capacity_mw, replace this.",
        )
    elif solar.growth is not None:
        message = "layers.solar.growth has no effect: capacity is given to the last year. Give capacity_mw instead."
        findings.warn("solar_growth_unused", message, "study.toml")
    last_filed = filed.index[-1] if len(filed) else origin
    source = np.select([beyond, numbers <= last_filed], ["extended", "file"], "settings")
    return pd.DataFrame({"month": months, "capacity_mw": capacity, "source": source})


def _after_origin(points: pd.Series, past: pd.Series, place: str, findings: Findings) -> pd.Series:
    """The future points, moved so that they start from the capacity that was added back to history."""
    origin, installed = past.index[-1], past.iloc[-1]
    future = points[points.index > origin]
    if len(future) and origin in points.index and not np.isclose(points[origin], installed, rtol=1e-3):
        findings.warn(
            "solar_rebased",
            f"{place} has {points[origin]:,.1f} MW of solar when sales end, but history has {installed:,.1f} MW. "
            "Only its growth from then on is used.",
        )
        return (future + installed - points[origin]).clip(lower=0)
    if len(future) and not installed and origin not in points.index:
        findings.warn(
            "solar_all_new",
            f"{place} gives no solar capacity up to the end of sales, so all of it counts as new. If some is "
            "already installed, give that too, or it is counted twice.",
        )
    elif len(future) and future.iloc[0] < 0.9 * installed:
        findings.warn(
            "solar_falls",
            f"{place} has solar falling from {installed:,.1f} MW to {future.iloc[0]:,.1f} MW. Give the total "
            "installed, not the additions.",
        )
    return future


def _extended(points: pd.Series, numbers: np.ndarray, growth: float | None, held: bool) -> tuple[np.ndarray, str]:
    if growth is not None:
        return points.iloc[-1] * (1 + growth) ** ((numbers - points.index[-1]) / 12), f"it grows {growth:.1%} a year"
    if held:
        return np.full(len(numbers), points.iloc[-1]), "it is held flat"
    added = 12 * _monthly_additions(points)
    return _faded(points, numbers), f"recent additions of {added:,.1f} MW a year fade by {FADE:.0%} a year"


def with_generation(capacity: pd.DataFrame, shape: np.ndarray, clock: WholeMonths) -> pd.DataFrame:
    return capacity.assign(generation_mwh=capacity["capacity_mw"] * clock.sum(clock.read(shape)))


def require_believable(solar: pd.DataFrame, sales: pd.DataFrame, most: float) -> pd.DataFrame:
    """Refuse output of over `most` times all sales, which is what capacity in kW gives."""
    sold = sales.groupby("month")["sales_mwh"].sum().tail(12).mean()
    output = solar["generation_mwh"].rolling(min(12, len(solar))).mean()
    if output.max() > most * sold > 0:
        month, capacity = solar.loc[output.idxmax(), ["month", "capacity_mw"]]
        message = (
            f"Solar capacity of {capacity:,.0f} MW in {month:%Y-%m} would make {output.max() / sold:,.1f} times the "
            "last year's sales. If inputs/solar.csv is in kW, head its column capacity_kw; in layers.solar, give MW."
        )
        raise refusal("solar_too_large", message, "solar")
    return solar
