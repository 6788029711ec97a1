"""The `[energy]` section."""

from loadplan_schemas.settings.section import Section


class EnergySettings(Section):
    """Losses and system energy."""
