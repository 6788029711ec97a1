"""How far the direct model of system energy may miss, and what it gives in other weather."""

import pandas as pd
from pandas import DataFrame as Frame

from loadplan_assets.calendarized_energy import direct
from loadplan_assets.declare import step
from loadplan_assets.libraries.own_error import deviations
from loadplan_assets.libraries.regression import Variables
from loadplan_assets.libraries.station_weather.by_class import MEASURES
from loadplan_assets.libraries.weather_years import departures, long_form
from loadplan_schemas.columns import empty
from loadplan_schemas.tables.uncertainty import DIRECT_ENERGY_ERRORS, DIRECT_ENERGY_REPLAY


@step(DIRECT_ENERGY_ERRORS, DIRECT_ENERGY_REPLAY, serves="calendarized_energy", per_scenario=True)
def direct_energy_errors(
    model: direct.EnergyRegression,
    direct_energy: Frame,
    billing_degree_days: Frame,
    forecast_degree_days: Frame,
    station_weights: Frame,
    driver_forecast: Frame,
    price_forecast: Frame,
    normal_years: Frame,
) -> tuple[Frame, Frame]:
    if model is None:
        return empty(DIRECT_ENERGY_ERRORS), empty(DIRECT_ENERGY_REPLAY)
    months, years = pd.DatetimeIndex(direct_energy["month"]), normal_years["year"].to_numpy()
    past, known = (
        direct.variables(degree_days, station_weights, driver_forecast, price_forecast).loc[: months[-1]]
        for degree_days in (billing_degree_days, forecast_degree_days)
    )
    usual, ahead = Variables.of(known), known.index >= months[0]
    weather = [name for name in known if name.startswith(MEASURES) and name in past]
    moved = {name: usual.series[name] + departures(past[name], years, known.index) * ahead for name in weather}
    energy = model.simulate(usual.updated({name: values.clip(min=0) for name, values in moved.items()}))
    by_year = energy[..., ahead] + 0 * years[:, None]
    return deviations(model, known, months).reset_index(), long_form(by_year, years, months, "energy_mwh")
