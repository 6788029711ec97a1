"""What all sections of `study.toml` share."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """A table of settings. Unknown keys are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, populate_by_name=True)


class Future:
    """Marks a setting, or a whole section, that a scenario may override: `Annotated[float, Future]`.

    Such a setting must leave the fitted models valid, since every scenario shares them.
    """
