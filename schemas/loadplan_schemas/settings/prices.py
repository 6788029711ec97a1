"""The `[prices]` section."""

from loadplan_schemas.settings.section import Section


class PriceSettings(Section):
    """How real prices are smoothed and extended."""
