"""A model in words, from its settings alone: what is estimated, what is imposed, and what is set aside."""

import re
from collections.abc import Iterator

from loadplan_assets.class_models.words.phrases import factor_phrase, listed, phrase
from loadplan_assets.libraries.class_simulation.causes import atoms, causes_of, factors
from loadplan_assets.libraries.regression.equation import CONSTANT, Equation
from loadplan_assets.libraries.regression.error_process import arma_names
from loadplan_assets.libraries.regression.functions import BILLED_DEGREE_DAYS
from loadplan_assets.libraries.regression.terms import columns_of
from loadplan_schemas.settings.classes import ClassModel
from loadplan_schemas.settings.term_syntax import Node, parse
from loadplan_schemas.units import TemperatureUnit

SUBJECTS = {"customers": "Customers", "use": "Use per customer", "sales": "Total sales"}
METHODS = {
    "regression": "a {form} regression",
    "smoothing": "seasonal exponential smoothing of history",
    "flat": "each calendar month held at its latest value",
    "tied": "held at the latest ratio to {tied_to}",
    "supplied": "as given in inputs/supplied_forecast.csv",
}
CHOSEN = {
    "accurate": "loadplan chose it from history, and measured any drift or step before fixing it for the fit.",
    "classic": "loadplan chose it from history, in the classic style.",
    "": "It is as written in study.toml.",
}
END_USES = "end uses (with any response to price and the economy)"
MOST_MONTHS = 8


def described(quantity: str, model: ClassModel, unit: TemperatureUnit, style: str = "") -> list[str]:
    """A few lines, each of which stands alone. `style` is that in which it was chosen, if it was."""
    degrees = f"°{unit}"
    scale = list(factors(parse(model.scale or "1")))
    events = [factor for factor in scale if causes_of(factor) == {"events"}]
    form = "log-linear" if model.form == "log" else "linear"
    span = "".join(f" {word} {month}" for word, month in (("from", model.start), ("to", model.end)) if month)
    method = METHODS[model.method].format(form=form, tied_to=model.tied_to)
    lists = {
        "Driven by": _drivers(model, degrees),
        "Estimated": _estimated(model, degrees),
        "Imposed": [*(factor_phrase(one, degrees) for one in scale if one not in events), *_fixed(model, degrees)],
        "Not counted as growth": [factor_phrase(event, degrees) for event in events],
        "Set aside": _set_aside(model),
    }
    return [
        f"{SUBJECTS[quantity]}: {method}{f', on history{span}' if span else ''}. {CHOSEN[style]}",
        *(f"{name}: {text}." for name, items in lists.items() if (text := "; ".join(filter(None, items)))),
        *filter(None, [" ".join(_habits(model))]),
    ]


def _drivers(model: ClassModel, degrees: str) -> list[str]:
    """All that can move the forecast from one year to the next."""
    kinds = {"weather": "the weather", "efficiency": END_USES, "drift": "an unexplained trend"}
    names = []
    for atom, cause in (atom for term in (*model.terms, model.scale or "1") for atom in atoms(parse(term))):
        if cause == "sae":
            names += ["the weather"] * (atom.text in ("xheat", "xcool")) + [END_USES]
        elif cause not in ("days", "season", "events"):
            names.append(kinds.get(cause) or phrase(atom, degrees))
    return [listed(dict.fromkeys(names))]


def _columns(terms: dict[str, float] | dict[str, tuple[float, float]]) -> set[str]:
    return {column for term in terms for column in columns_of(term)}


def _estimated(model: ClassModel, degrees: str) -> Iterator[str]:
    fixed, believed = _columns(model.fixed), _columns(model.priors)
    terms = [*[CONSTANT] * (model.constant and model.method == "regression"), *model.terms]
    terms = [term for term in terms if not columns_of(term).keys() <= fixed]
    single = [term for term in terms if re.fullmatch(r"month\([\w-]+\)", term) and term not in believed]
    for term in (term for term in terms if term not in single):
        prior = model.priors.get(term)
        pull = f"toward {prior[0]:g}" if prior else "in part"
        yield phrase(parse(term), degrees) + f" (drawn {pull} by a prior)" * bool(columns_of(term).keys() & believed)
    if months := tuple(parse(term).arguments[0] for term in single):
        yield phrase(Node("call", "each_month" if months[1:] else "month", months), degrees)
    if errors := [name.upper() for name in arma_names(model) if name not in fixed]:
        yield f"{listed(errors)} errors"
    if model.variance_harmonics:
        yield "an error variance that changes with the season"


def _fixed(model: ClassModel, degrees: str) -> Iterator[str]:
    for term, value in model.fixed.items():
        node = parse(term)
        if model.form == "log" and node.text == "log" and node.arguments:
            yield f"an elasticity of {value:g} to {phrase(node.arguments[0], degrees)}"
        elif node == Node("name", CONSTANT):
            yield f"a constant of {value:,.7g}"
        else:
            yield f"a coefficient of {value:g} on {phrase(node, degrees)}"


def _set_aside(model: ClassModel) -> Iterator[str]:
    periods = {
        "left out of the fit": model.exclude,
        "given less weight": [period for period, weight in model.weights.items() if weight < 1],
        "given more weight": [period for period, weight in model.weights.items() if weight > 1],
        "taken as at least what was recorded": model.censored,
    }
    for treatment, months in periods.items():
        shown = [period.replace("..", " to ") for period in months[-MOST_MONTHS:]]
        if shown:
            earlier = [f"{len(months) - len(shown)} earlier months"] * (len(months) > len(shown))
            yield f"{listed([*shown, *earlier])}, {treatment}"


def _habits(model: ClassModel) -> Iterator[str]:
    """How the fit reads history, and where the forecast starts."""
    if shares := _billing_shares(model):
        yield f"A bill holds {listed(f'{share:.0%}' for share in shares)} of its own month, and the rest of the last."
    if model.half_life:
        yield f"A month counts half as much as one {model.half_life:g} months later."
    if model.monthly_variance:
        yield "Calendar months with larger errors count for less."
    drifts = {"level": model.level_drift, "seasonal pattern": model.seasonal_drift or model.harmonic_drift}
    if moving := [name for name, drift in drifts.items() if drift]:
        yield f"The {listed(moving)} may move with the data, and the forecast starts from the latest estimate."
    if model.anchor_months:
        fading = f", halving every {model.anchor_half_life:g} months" if model.anchor_half_life else ""
        yield f"The mean residual of the last {model.anchor_months} months is added to the forecast{fading}."


def _billing_shares(model: ClassModel) -> list[float]:
    counts = {"days": 1, "blend": 2, **dict.fromkeys(BILLED_DEGREE_DAYS, 2)}
    calls = [part for part in Equation("", model).parts if counts.get(part.text) == len(part.arguments)]
    return sorted({float(call.arguments[-1].text) for call in calls if call.arguments[-1].kind == "number"} - {1})
