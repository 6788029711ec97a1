"""The `[sae]` section."""

from loadplan_schemas.settings.section import Section


class SaeSettings(Section):
    """How the SAE indices are built."""
