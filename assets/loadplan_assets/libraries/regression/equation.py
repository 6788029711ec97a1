"""A model's right-hand side and its form."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from loadplan_assets.libraries.regression.terms import columns_of, evaluate, lacks_data, parts_of
from loadplan_assets.libraries.regression.variables import Variables, month_text
from loadplan_schemas.findings import StudyError, did_you_mean, wrong_setting
from loadplan_schemas.settings.model import ModelSettings
from loadplan_schemas.settings.term_syntax import Node, TermError, parse

CONSTANT = "constant"
Value = TypeVar("Value")


@dataclass(frozen=True)
class Equation:
    name: str
    settings: ModelSettings

    def refusal(self, code: str, problem: str) -> StudyError:
        return wrong_setting(code, f"model {self.name}", problem)

    @contextmanager
    def reading(self, term: str) -> Iterator[None]:
        """Names the model and the term in whatever is wrong with it."""
        try:
            with np.errstate(all="ignore"):
                yield
        except TermError as error:
            raise self.refusal("model_term", f'in the term "{term}", {error}') from None

    @cached_property
    def columns(self) -> dict[str, tuple[str, Node]]:
        """Each column of the design matrix by name, with the term that it comes from."""
        columns = {CONSTANT: (CONSTANT, parse("1"))} if self.settings.constant else {}
        for term in self.settings.terms:
            with self.reading(term):
                for label, node in columns_of(term).items():
                    if label in columns:
                        raise TermError(f'{label} is in the model already, from "{columns[label][0]}". Keep one.')
                    columns[label] = (term, node)
        return columns

    @cached_property
    def parts(self) -> list[Node]:
        """Every name and function in the terms and the scale."""
        written = [*self.settings.terms, self.settings.scale or "1"]
        return [part for term in written for part in parts_of(parse(term)) if part.kind in ("name", "call")]

    def values(self, variables: Variables) -> list[np.ndarray]:
        values = []
        for term, node in self.columns.values():
            with self.reading(term):
                values.append(evaluate(node, variables))
        return values

    def design(self, variables: Variables) -> np.ndarray:
        """A row a month and a column a coefficient."""
        return np.array(self.values(variables)).reshape(len(self.columns), len(variables.months)).T

    def scale(self, variables: Variables) -> np.ndarray:
        term = self.settings.scale or "1"
        with self.reading(term):
            return evaluate(parse(term), variables)

    def dependent(self, actual: np.ndarray, scale: np.ndarray) -> np.ndarray:
        """What is regressed; NaN where it has no value."""
        with np.errstate(all="ignore"):
            values = np.log(actual / scale) if self.settings.form == "log" else actual / scale
        return np.where(np.isfinite(values), values, np.nan)

    def in_own_unit(self, dependent: np.ndarray, scale: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return scale * (np.exp(dependent) if self.settings.form == "log" else dependent)

    def by_column(self, setting: str, given: Mapping[str, Value], others: list[str]) -> dict[str, Value]:
        """`fixed` or `priors` by column name. A key that has several columns stands for each of them."""
        known = [*self.columns, *others]
        values: dict[str, Value] = {}
        for key, value in given.items():
            with self.reading(key):
                values |= dict.fromkeys(columns_of(key), value)
            if not set(values) <= set(known):
                problem = f'{setting} names "{key}", which is not one of its terms. {did_you_mean(key, known)}'
                raise self.refusal("model_term", problem)
        return values

    def has_data(self, variables: Variables) -> np.ndarray:
        """The months in which every series that the model reads has a value, at every lag."""
        present = np.ones(len(variables.months), bool)
        for term, node in self._with_scale():
            with self.reading(term):
                present &= ~lacks_data(node, variables)
        return present

    def require_values(self, variables: Variables, needed: np.ndarray) -> None:
        """Refuse the first term that has no finite value in a needed month."""
        for term, node in self._with_scale():
            with self.reading(term):
                lacking = needed & ~np.isfinite(evaluate(node, variables)).reshape(-1, len(needed)).all(axis=0)
                if lacking.any():
                    raise TermError(_why_no_value(node, variables, int(lacking.argmax())))

    def _with_scale(self) -> list[tuple[str, Node]]:
        scale = self.settings.scale
        return [*self.columns.values(), *([(scale, parse(scale))] if scale else [])]


def _why_no_value(node: Node, variables: Variables, position: int) -> str:
    month = month_text(variables.months[position])
    if lacks_data(node, variables)[..., position].any():
        return f"there is no value for {month}. Extend its input to that month, or drop the term."
    return (
        f"{month} gives the log of zero or less, a division by zero or a power with no value. "
        "Change the term, as in log(1 + x), or correct its input."
    )
