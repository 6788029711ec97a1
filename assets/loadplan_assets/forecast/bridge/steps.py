"""The bridge of growth."""

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.forecast.bridge.periods import bridges, class_changes, net_and_layers
from loadplan_assets.forecast.bridge.stages import yearly_changes
from loadplan_assets.libraries.class_simulation.fitted import FutureModels, FutureSources
from loadplan_assets.libraries.class_simulation.roster import series_by_class
from loadplan_assets.libraries.class_simulation.simulation import Simulation, supplied_in
from loadplan_assets.libraries.regression.variables import month_numbers, on_months
from loadplan_schemas.tables.bridge import GROWTH_BRIDGE


@step(GROWTH_BRIDGE, serves="sales_forecast", per_scenario=True)
def growth_bridge(
    models: FutureModels,
    sources: FutureSources,
    class_forecast: Frame,
    sales_forecast: Frame,
    normalized_sales: Frame,
    gross_energy: Frame,
) -> Frame:
    months, rows = models.actuals.months, []
    forecast, history = series_by_class(sales_forecast, months), series_by_class(normalized_sales, months)
    billed = Simulation(models, sources.variables, supplied_in(class_forecast, models))
    alignment = on_months(gross_energy["alignment"].to_numpy(), month_numbers(gross_energy["month"]), months)
    for group in models.roster.groups:
        changes = yearly_changes(billed, group)
        for key in group.members:
            net, layers = net_and_layers(billed, key, forecast[key]["billed_mwh"], alignment)
            departure = np.nan_to_num(history[key]["actual_mwh"] - history[key]["normalized_mwh"])
            periods = bridges(models.actuals, class_changes(changes, models, key), net, layers, departure)
            rows += [{"company": key.company, "class": key.name, **period} for period in periods]
    return Frame(rows)
