"""The bridge of growth."""

import numpy as np
from pandas import DataFrame as Frame

from loadplan_assets.declare import step
from loadplan_assets.forecast.bridge.periods import bridges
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
    actuals, months = models.actuals, models.actuals.months
    forecast, history = series_by_class(sales_forecast, months), series_by_class(normalized_sales, months)
    billed, rows = Simulation(models, sources.variables, supplied_in(class_forecast, models)), []
    alignment = on_months(gross_energy["alignment"].to_numpy(), month_numbers(gross_energy["month"]), months)
    for group in models.roster.groups:
        changes = yearly_changes(billed, group)
        for key in group.members:
            sold, gross = actuals.series[key], np.nan_to_num(billed.of_class(key, "sales"))
            started = np.logical_or.accumulate(np.isfinite(sold["sales"]))
            share = np.r_[np.zeros(12), (models.share(key, "sales") * started)[:-12]]
            added = np.nan_to_num(sold["reported"] - sold["sales"])
            layers = np.where(actuals.ahead, forecast[key]["billed_mwh"] - gross * alignment, added)
            past = np.where(np.isfinite(sold["reported"]), sold["reported"], gross * started)
            net = np.where(actuals.ahead, forecast[key]["billed_mwh"], past)
            departure = np.nan_to_num(history[key]["actual_mwh"] - history[key]["normalized_mwh"])
            own = {cause: values * share for cause, values in changes.items()}
            rows += [
                {"company": key.company, "class": key.name, **row}
                for row in bridges(actuals, own, net, layers, departure)
            ]
    return Frame(rows)
