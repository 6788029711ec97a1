"""The `[energy]` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.section import Future, Section

LossMethod = Literal["hourly_pattern", "monthly_ratios", "fixed", "rising_with_load"]
MEASURED_LOSSES = ("hourly_pattern", "monthly_ratios")
MOST_LOSS_SHARE = 0.6


class EnergySettings(Section):
    """Losses, and the direct model of system energy."""

    losses: LossMethod | None = Field(
        None,
        description="How sales become energy. The default is `fixed` where `loss_share` is set; else `hourly_pattern` "
        "with hourly load, `monthly_ratios` with monthly system energy, and `fixed` with neither.",
    )
    loss_share: Annotated[float | list[float] | None, Future] = Field(
        None,
        description="Losses as a share of energy at the generator, for `fixed` and `rising_with_load`: one number, or "
        "twelve from January. The default is measured from history, or else 0.05 (0.01 for gas).",
    )
    no_load_share: Annotated[float, Future] = Field(
        0.25, ge=0, le=1, description="For `rising_with_load`: the share of losses that does not vary with load."
    )
    years: int = Field(5, ge=1, le=30, description="How many of the latest years the monthly ratios average.")
    model: ModelSettings | None = Field(
        None, description="A regression on monthly system energy. It gives the energy, and sales are scaled to it."
    )

    @field_validator("loss_share")
    @classmethod
    def _shares(cls, given: float | list[float] | None) -> float | list[float] | None:
        if isinstance(given, list) and len(given) != 12:
            raise ValueError(f"it has {len(given)} numbers. Give one, or twelve from January to December.")
        if not all(0 <= share <= MOST_LOSS_SHARE for share in (given if isinstance(given, list) else [given or 0])):
            raise ValueError(f"a share lies from 0 to {MOST_LOSS_SHARE}. Write 6% as 0.06.")
        return given

    @model_validator(mode="after")
    def _all_take_effect(self) -> Self:
        if self.loss_share is not None and self.losses in MEASURED_LOSSES:
            raise ValueError(f'losses = "{self.losses}" are measured from history. Remove it, or remove loss_share.')
        if "no_load_share" in self.model_fields_set and self.losses != "rising_with_load":
            raise ValueError('no_load_share applies only with losses = "rising_with_load". Set that, or remove it.')
        return self
