"""The one picture of the forecast: its groups, in the order that data moves, and the assets in each.

An asset is a table that a forecaster would ask for by name. It reads only from those listed before it.
"""

GROUPS: dict[str, tuple[str, ...]] = {
    "inputs": (
        "study",
        "input_sales",
        "input_weather",
        "input_hourly_load",
        "input_solar",
        "input_economics",
        "input_end_uses",
    ),
    "daily_weather": ("daily_weather",),
    "normals": ("normal_weather",),
    "degree_days": ("billing_degree_days", "forecast_degree_days"),
    "history": ("gross_sales",),
    "drivers": ("driver_forecast", "price_forecast"),
    "sae_indices": ("sae_history", "sae_indices"),
    "class_models": (
        "model_specifications",
        "model_coefficients",
        "model_statistics",
        "model_design",
        "model_fit",
        "normalized_sales",
        "class_forecast",
        "end_use_sales",
    ),
    "calendarized_energy": ("hourly_model", "calendarized_energy"),
    "peak": ("gross_peak",),
    "hourly_shape": ("gross_hourly",),
    "layers": ("layer_energy",),
    "forecast": (
        "sales_forecast",
        "unbilled_sales",
        "rate_forecast",
        "revenue_class_forecast",
        "county_forecast",
        "energy_forecast",
        "normalized_peaks",
        "design_peaks",
        "peak_forecast",
        "seasonal_peaks",
        "net_peak",
        "hourly_forecast",
        "company_peaks",
        "peak_by_class",
        "monthly_bands",
        "yearly_bands",
        "yearly_forecast",
    ),
    "review": ("budget_variance", "forecast_review", "report"),
}

FILES: dict[str, tuple[str, ...]] = {
    "input_weather": ("weather", "hourly_weather"),
    "input_hourly_load": ("hourly_load", "class_load", "system", "sendout"),
    "input_solar": ("solar", "shapes", "projects"),
    "input_economics": ("economics", "prices"),
    "input_end_uses": ("end_uses", "homes", "floor_space", "end_use_survey"),
    "budget_variance": ("vintages",),
}
"""The asset that each input is shown on. Any other is shown on `input_sales`."""

PEAKS = "inputs/hourly_load.csv, or monthly peaks in inputs/system.csv"
NEEDS: dict[str, str] = {
    "input_hourly_load": "inputs/hourly_load.csv",
    "input_solar": "inputs/solar.csv",
    "input_economics": "inputs/economics.csv",
    "input_end_uses": "inputs/end_uses.csv",
    "driver_forecast": "inputs/economics.csv",
    "price_forecast": "revenue_usd in inputs/sales.csv, or inputs/prices.csv",
    "sae_history": "inputs/end_uses.csv",
    "sae_indices": "inputs/end_uses.csv",
    "hourly_model": "inputs/hourly_load.csv",
    "gross_peak": PEAKS,
    "gross_hourly": "inputs/hourly_load.csv",
    "layer_energy": "a [layers] table in study.toml, inputs/solar.csv or inputs/projects.csv",
    "hourly_forecast": "inputs/hourly_load.csv",
    "unbilled_sales": "billing-cycle sales, with inputs/read_schedule.csv",
    "rate_forecast": "inputs/rates.csv",
    "revenue_class_forecast": "inputs/rates.csv",
    "county_forecast": "inputs/counties.csv",
    "net_peak": PEAKS,
    "design_peaks": "peak.design_temperatures in study.toml",
    "peak_forecast": PEAKS,
    "seasonal_peaks": PEAKS,
    "normalized_peaks": PEAKS,
    "peak_by_class": PEAKS,
    "company_peaks": PEAKS,
    "budget_variance": "a forecast kept by `loadplan freeze`, and later months of sales",
}
"""What enables each asset that a study may leave unused."""
