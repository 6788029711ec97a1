"""Losses, and system energy at the generator."""

import pandas as pd

from loadplan_assets.declare import Check, Verdict, asset
from loadplan_assets.energy import direct, history, losses, totals
from loadplan_assets.models.regression import restore, store
from loadplan_assets.timeline import forecast_months, origin
from loadplan_schemas.columns import empty
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.energy import EnergySettings
from loadplan_schemas.settings.study import ForecastSettings
from loadplan_schemas.tables.energy import (
    DIRECT_ENERGY,
    ENERGY_FORECAST,
    ENERGY_MODEL,
    GROSS_ENERGY,
    LOSS_FACTORS,
    SYSTEM_ENERGY,
)
from loadplan_schemas.units import Fuel


@asset(SYSTEM_ENERGY)
def system_energy(
    gross_load: pd.DataFrame,
    input_system: pd.DataFrame,
    input_sendout: pd.DataFrame,
    layer_history: pd.DataFrame,
    history_span: pd.DataFrame,
    class_history: pd.DataFrame,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
) -> pd.DataFrame:
    metered = history.metered_months(input_system, input_sendout).loc[: origin(history_span)]
    monthly = history.made_gross(metered, layer_history, losses.physical_factors(energy, fuel))
    gross = monthly.combine_first(history.energy_from_hours(gross_load, timezone))
    sales = history.total_sales(class_history).reindex(gross.index)
    return pd.DataFrame({"energy_mwh": gross, "sales_mwh": sales}).rename_axis("month").reset_index()


@asset(LOSS_FACTORS)
def loss_factors(
    system_energy: pd.DataFrame, hourly_model: pd.DataFrame, energy: EnergySettings, fuel: Fuel, findings: Findings
) -> pd.DataFrame:
    regression = bool((hourly_model["method"] != "class_shapes").any())
    return losses.loss_factors(system_energy, energy, regression, fuel, findings)


@asset(*ENERGY_MODEL)
def energy_model(
    system_energy: pd.DataFrame,
    billing_degree_days: pd.DataFrame,
    station_weights: pd.DataFrame,
    driver_history: pd.DataFrame,
    price_history: pd.DataFrame,
    energy: EnergySettings,
) -> tuple[pd.DataFrame, ...]:
    if energy.model is None:
        return tuple(map(empty, ENERGY_MODEL))
    known = direct.variables(billing_degree_days, station_weights, driver_history, price_history)
    return store([direct.fit(energy.model, system_energy, known)])


@asset(DIRECT_ENERGY, per_scenario=True)
def direct_energy(
    energy_model_coefficients: pd.DataFrame,
    energy_model_statistics: pd.DataFrame,
    energy_model_design: pd.DataFrame,
    energy_model_fit: pd.DataFrame,
    energy_model_covariance: pd.DataFrame,
    forecast_degree_days: pd.DataFrame,
    station_weights: pd.DataFrame,
    driver_forecast: pd.DataFrame,
    price_forecast: pd.DataFrame,
    history_span: pd.DataFrame,
    forecast: ForecastSettings,
) -> pd.DataFrame:
    if energy_model_statistics.empty:
        return empty(DIRECT_ENERGY)
    models = restore(
        energy_model_coefficients,
        energy_model_statistics,
        energy_model_design,
        energy_model_fit,
        energy_model_covariance,
    )
    known = direct.variables(forecast_degree_days, station_weights, driver_forecast, price_forecast)
    return direct.predict(models[direct.NAME], known, forecast_months(history_span, forecast))


@asset(GROSS_ENERGY, per_scenario=True)
def gross_energy(
    calendar_sales: pd.DataFrame,
    loss_factors: pd.DataFrame,
    shape_growth: pd.DataFrame,
    direct_energy: pd.DataFrame,
    energy: EnergySettings,
    timezone: str,
    fuel: Fuel,
    findings: Findings,
) -> pd.DataFrame:
    sales = calendar_sales.groupby("month")["calendar_mwh"].sum()
    shape_energy = shape_growth.groupby("month")["energy_mwh"].sum()
    gross = totals.energy_from_sales(sales, loss_factors, shape_energy, energy, timezone, fuel)
    if not direct_energy.empty:
        gross = direct.aligned(gross, direct_energy.set_index("month")["energy_mwh"], findings)
    totals.report_negative_losses(gross, findings)
    return gross.reset_index()


def sales_plus_losses_is_energy(energy_forecast: pd.DataFrame, sales_forecast: pd.DataFrame) -> Verdict:
    energy = energy_forecast.set_index("month")
    sales = sales_forecast.groupby("month")["calendar_mwh"].sum()
    miss = (sales + energy["losses_mwh"] - energy["energy_mwh"]).abs().max(skipna=False)
    return Verdict(miss <= 1e-9 * energy["energy_mwh"].abs().max(), f"the largest miss in a month is {miss:.2g} MWh")


@asset(ENERGY_FORECAST, per_scenario=True, checks=[Check(ENERGY_FORECAST, sales_plus_losses_is_energy)])
def energy_forecast(gross_energy: pd.DataFrame, layer_energy: pd.DataFrame) -> pd.DataFrame:
    return totals.net_energy(gross_energy, layer_energy)
