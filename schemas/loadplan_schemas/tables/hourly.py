"""Hourly load before any layer."""

from loadplan_schemas.columns import HOUR, MONTH, number, renamed, table

HOURLY_SHAPE = table(
    "hourly_shape",
    "What the hourly model predicts in the scenario's weather, before it is calibrated.",
    {**HOUR, "load_mw": number("Predicted load.", low=0)},
    key=["hour_start_utc"],
)
GROSS_HOURLY = renamed(
    HOURLY_SHAPE, "gross_hourly", "Hourly load calibrated to monthly energy and peak, before layers."
)

SHAPE_PEAK = table(
    "shape_peak",
    "The gross monthly peak that the hourly model implies for the scenario's energy.",
    {**MONTH, "peak_mw": number("The expected peak.", low=0)},
    key=["month"],
)
