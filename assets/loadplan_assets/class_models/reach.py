"""Settings that no class model reads, and that so leave sales as they were."""

from collections.abc import Mapping

from loadplan_assets.libraries.class_simulation.roster import Roster
from loadplan_assets.libraries.class_simulation.sources import SAE_VARIABLES
from loadplan_assets.libraries.class_simulation.x_variables import X_VARIABLES
from loadplan_schemas.findings import Findings
from loadplan_schemas.settings.drivers import DriverSettings
from loadplan_schemas.settings.prices import PriceSettings
from loadplan_schemas.settings.sae import SaeSettings

PRICES = {"price", "long_run_price", "price_ratio"}
SAE_USES = {*X_VARIABLES, "heat_use", "cool_use", "other_use"}
SAE_DRIVERS = {"population", "households", "income", "gdp", "employment", "gas_price", "electric_price"}
FOLLOWING_POPULATION = {"households", "employment", "gdp"}


def report_unread_settings(
    roster: Roster, drivers: Mapping[str, DriverSettings], prices: PriceSettings, sae: SaeSettings, findings: Findings
) -> None:
    read = {part.text for group in roster.groups for quantity in group.models for part in group.parts(quantity)}
    if read & SAE_USES:
        read |= {*PRICES, *SAE_DRIVERS, *filter(None, (sae.output_driver, sae.cross_price_driver))}
    for _ in drivers:  # a driver may be made from one that is itself made from others
        for name in read & drivers.keys():
            read |= {drivers[name].source or name, *(drivers[name].geometric or ())}
    read |= {"cpi", "population"} if read & FOLLOWING_POPULATION else {"cpi"}
    unread = [f"drivers.{name}.growth" for name, own in drivers.items() if own.growth is not None and name not in read]
    if prices.growth and not read & PRICES:
        unread.append("prices.growth")
    if read.isdisjoint(SAE_VARIABLES):
        bends = ("efficiency_growth", "saturation_growth", "new_customer_share")
        unread += [f"sae.{name}" for name in bends if getattr(sae, name)]
    for base, variable in (("heating_base", "xheat"), ("cooling_base", "xcool")):
        if variable not in read and any(getattr(section, base) is not None for section in (sae, *sae.classes.values())):
            unread.append(f"sae.{base}")
    if unread:
        message = (
            f"No class model reads what {', '.join(unread)} changes, so class sales do not move with it. Add its "
            "variable to a model under [classes]."
        )
        findings.warn("setting_not_read", message, "study.toml")
