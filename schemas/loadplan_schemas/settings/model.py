"""The settings of one monthly regression, wherever `study.toml` has one."""

import re
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from loadplan_schemas.settings.section import Section
from loadplan_schemas.settings.term_syntax import TermError, parse

MONTH_PATTERN = r"(19|20|21)\d\d-(0[1-9]|1[0-2])"


def _readable(term: str) -> str:
    try:
        parse(term)
    except TermError as error:
        raise ValueError(f'in the term "{term[:200]}", {error}') from None
    return term


def _month(text: str) -> str:
    if not re.fullmatch(MONTH_PATTERN, text):
        raise ValueError('write a month as "2015-01"')
    return text


def _period(text: str) -> str:
    if not re.fullmatch(rf"{MONTH_PATTERN}(\.\.{MONTH_PATTERN})?", text) or text[:7] > text[-7:]:
        raise ValueError('write a month as "2020-04", or a first and last month as "2020-04..2020-12"')
    return text


Term = Annotated[str, AfterValidator(_readable)]
Month = Annotated[str, AfterValidator(_month)]
Period = Annotated[str, AfterValidator(_period)]
Lags = Annotated[int, Field(ge=0, le=12)] | list[Annotated[int, Field(ge=1, le=24)]]


def lags_of(setting: int | list[int]) -> list[int]:
    """`2` means lags 1 and 2; a list names each lag."""
    return list(range(1, setting + 1)) if isinstance(setting, int) else sorted(set(setting))


class ModelSettings(Section):
    """A regression on monthly data."""

    terms: list[Term] = Field(
        default_factory=list, description='The explanatory terms, such as `["hdd(55)", "log(price)", "fourier(2)"]`.'
    )
    constant: bool = Field(True, description="Whether the model has an intercept.")
    form: Literal["linear", "log"] = Field(
        "linear", description="`log` fits the logarithm: semi-log, or double-log where the terms are `log(...)` too."
    )
    scale: Term | None = Field(
        None, description="An expression that the dependent is divided by before fitting, and multiplied by after."
    )
    start: Month | None = Field(None, description="The first month fitted. The default is the first with data.")
    end: Month | None = Field(None, description="The last month fitted. The default is the last with data.")
    exclude: list[Period] = Field(
        default_factory=list, description='Months left out of the fit, such as `["2011-05", "2020-04..2020-12"]`.'
    )
    censored: list[Period] = Field(
        default_factory=list, description="Months whose true value was at least the one recorded, as in an outage."
    )
    half_life: float | None = Field(
        None, ge=3, description="Weights recent months more: a month this many months older counts half as much."
    )
    weights: dict[Period, Annotated[float, Field(ge=1e-6, le=1e6)]] = Field(
        default_factory=dict, description='Weights other than 1 for some months: `{ "2020-04..2020-12" = 0.1 }`.'
    )
    fixed: dict[Term, float] = Field(
        default_factory=dict, description='Coefficients imposed, not estimated: `{ "log(price)" = -0.15 }`.'
    )
    priors: dict[Term, tuple[float, Annotated[float, Field(gt=0)]]] = Field(
        default_factory=dict,
        description="What is believed of a coefficient before fitting, as `[mean, standard deviation]`.",
    )
    ar: Lags = Field(0, description="Autoregressive errors: the order, or a list of lags such as `[1, 12]`.")
    ma: Lags = Field(0, description="Moving-average errors: the order, or a list of lags.")
    variance_harmonics: int = Field(
        0, ge=0, le=3, description="Fourier pairs in the logarithm of the residual variance, estimated by REML."
    )
    monthly_variance: Annotated[list[Annotated[float, Field(gt=0)]], Field(min_length=12, max_length=12)] | None = (
        Field(None, description="The residual's relative variance in each month from January to December, imposed.")
    )
    level_drift: float = Field(
        0,
        ge=0,
        le=1e4,
        description="A time-varying level: the variance of its monthly step over that of the residual.",
    )
    seasonal_drift: float = Field(
        0,
        ge=0,
        le=1e4,
        description="A time-varying level by calendar month: the variance of its yearly step over the residual's.",
    )
    harmonic_drift: float = Field(
        0,
        ge=0,
        le=1e4,
        description="Time-varying seasonal waves: the variance of the yearly wave's step in a year over the "
        "residual's. The half-yearly wave's is half of that.",
    )
    anchor_months: int = Field(
        0, ge=0, le=120, description="Adds the mean residual of this many last fitted months to the forecast."
    )
    anchor_half_life: float | None = Field(
        None, gt=0, description="The months in which the anchor fades by half. By default it stays."
    )
    holdout_months: int = Field(
        12, ge=0, le=120, description="The last months withheld from a second fit, for the holdout MAPE."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(f'start = "{self.start}" is after end = "{self.end}"')
        if self.anchor_half_life and not self.anchor_months:
            raise ValueError("anchor_half_life has no effect without anchor_months. Set both, or neither")
        return self
