"""The `[classes]` section."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.section import ByName, Name, Section

METHOD_SETTINGS = {
    "regression": set(ModelSettings.model_fields),
    "smoothing": {"scale", "start", "end", "exclude", "holdout_months"},
    "flat": {"scale", "start", "end", "exclude", "holdout_months"},
    "tied": {"tied_to", "start", "end", "exclude", "holdout_months"},
    "supplied": set(),
}


class ClassModel(ModelSettings):
    """How one quantity of a class is forecast."""

    method: Literal["regression", "smoothing", "flat", "tied", "supplied"] = Field(
        "regression",
        description="`smoothing` is seasonal exponential smoothing; `flat` repeats the last twelve months; `tied` "
        "grows with another class; `supplied` reads `supplied_forecast`.",
    )
    tied_to: Name | None = Field(None, description="For the `tied` method, the class whose growth this one shares.")

    @model_validator(mode="after")
    def _suits_method(self) -> Self:
        idle = sorted(set(self.model_dump(exclude_defaults=True)) - METHOD_SETTINGS[self.method] - {"method"})
        if idle:
            raise ValueError(f'{idle[0]} has no effect with method = "{self.method}". Remove it, or change the method')
        if self.method == "tied" and not self.tied_to:
            raise ValueError('name the class to follow, as in tied_to = "residential"')
        if self.method == "regression" and "terms" not in self.model_fields_set:
            raise ValueError("give its terms (`terms = []` for a constant alone), or remove it to have a model chosen")
        return self


class ClassSettings(Section):
    """One class's models. Whatever is left out is chosen from history."""

    customers: ClassModel | None = Field(None, description="The model of customers.")
    use: ClassModel | None = Field(
        None, description="The model of use per customer, in kWh or therms a month. Sales are use times customers."
    )
    sales: ClassModel | None = Field(None, description="The model of total sales, in MWh or Dth, in place of `use`.")
    together_with: list[Name] = Field(
        default_factory=list, description="Other classes that are added to this one, modelled with it and split after."
    )
    split_months: int = Field(48, ge=1, description="How many of the last months give each class's share of sales.")
    split_by_month: bool = Field(False, description="Whether each calendar month has shares of its own.")
    shares: ByName[Annotated[float, Field(ge=0, le=1)]] = Field(
        default_factory=dict, description="Each class's share of the group's sales, in place of history's."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        split = sorted({"split_months", "split_by_month", "shares"} & set(self.model_dump(exclude_defaults=True)))
        if self.use and self.sales:
            raise ValueError("give a model of use per customer or of total sales, not both")
        if self.use and self.use.method == "supplied":
            raise ValueError('use cannot be supplied. Set sales.method = "supplied"')
        if split and not self.together_with:
            raise ValueError(f"{split[0]} has no effect without together_with")
        if self.shares and len(split) > 1:
            raise ValueError(f"{split[1]} has no effect once shares are given")
        if self.shares and abs(sum(self.shares.values()) - 1) > 1e-6:
            raise ValueError(f"the shares sum to {sum(self.shares.values()):g}. Make them sum to 1")
        if self.split_by_month and self.split_months < 12:
            raise ValueError("split_by_month needs split_months of 12 or more")
        return self
