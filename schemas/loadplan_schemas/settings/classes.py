"""The `[classes]` section."""

from loadplan_schemas.settings.section import Section


class ClassSettings(Section):
    """One class's model."""
