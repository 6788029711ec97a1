"""The `[layers]` section."""

from loadplan_schemas.settings.section import Section


class LayerSettings(Section):
    """Solar, vehicles, heat pumps, programmes and large customers."""
