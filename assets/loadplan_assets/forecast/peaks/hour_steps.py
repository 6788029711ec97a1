"""The net hours and their peak, calibrated where the study asks for a 1-in-N peak."""

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import Check, Verdict, step
from loadplan_assets.forecast.peaks.net import lifted
from loadplan_assets.libraries.calendar.local_days import months_of
from loadplan_schemas.findings import wrong_setting
from loadplan_schemas.settings.hourly import HourlySettings
from loadplan_schemas.tables.layers import HOURLY_FORECAST
from loadplan_schemas.tables.net_peaks import NET_PEAK

CALIBRATION = "calibration_mw"


def hours_top_out_at_peak(peak_forecast: Frame, hourly_forecast: Frame, timezone: str) -> Verdict:
    if hourly_forecast.empty:
        return Verdict(True, "There are no hours.")
    peaks = peak_forecast.set_index("month")["peak_mw"]
    gap = np.abs(months_of(hourly_forecast, timezone).peaks(hourly_forecast["load_mw"].to_numpy()) - peaks).max()
    return Verdict(gap <= 1e-9 * peaks.abs().max(), f"A month's highest hour is at most {gap:.2g} MW from its peak.")


@step(
    NET_PEAK,
    HOURLY_FORECAST,
    serves="hourly_forecast",
    per_scenario=True,
    checks=[Check(HOURLY_FORECAST, hours_top_out_at_peak)],
)
def hourly_forecast(
    layered_hours: Frame, normal_peak: Frame, peak_forecast: Frame, hourly: HourlySettings, timezone: str
) -> tuple[Frame, Frame]:
    if hourly.calibrate_to == "normal":
        return normal_peak, layered_hours
    if layered_hours.empty:
        problem = "this study forecasts no hours. Add inputs/hourly_load.csv, or remove the setting."
        raise wrong_setting("no_hours", "hourly.calibrate_to", problem)
    if CALIBRATION in layered_hours:
        raise wrong_setting("layer_name", "hourly.calibrate_to", 'a layer is named "calibration". Rename the layer.')
    lift, load = (peak_forecast["peak_mw"] - normal_peak["peak_mw"]).to_numpy(), layered_hours["load_mw"].to_numpy()
    change = lifted(load, months_of(layered_hours, timezone), lift)
    return (
        normal_peak.assign(peak_mw=peak_forecast["peak_mw"], **{CALIBRATION: lift}),
        layered_hours.assign(load_mw=load + change, **{CALIBRATION: change}),
    )
