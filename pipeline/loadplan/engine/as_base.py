"""A scenario's tables as they would be on the base's assumptions, which a step asks for by taking `as_base`.

Only a study with a direct energy model needs them: its classes are aligned before a scenario changes any of them.
"""

from dataclasses import replace

from loadplan.study import BASE, Study
from loadplan_assets.declare import Step, parameters

OF_THE_SCENARIO = ("forecast", "weather", "sales", "energy")
"""The settings that bear on all classes alike."""


def asks_base(step: Step, study: Study, scenario: str) -> bool:
    is_other = step.per_scenario and scenario != BASE
    return is_other and study.base.energy.model is not None and "as_base" in parameters(step.function)


def base_study(study: Study, scenario: str) -> Study:
    """The study whose base has this scenario's years, weather, calendar and losses."""
    own = {name: getattr(study.scenarios[scenario], name) for name in OF_THE_SCENARIO}
    return replace(study, scenarios={BASE: study.base.model_copy(update=own)}, broken={})
