"""The `[inputs.NAME]` sections."""

from pydantic import Field

from loadplan_schemas.settings.section import Section


class InputSettings(Section):
    """Where one input is, and how to read it."""

    path: str | list[str] | None = Field(
        None, description="A file, a pattern with `*`, or a list of them, relative to the study's folder."
    )
