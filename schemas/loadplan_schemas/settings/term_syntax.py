"""The grammar of model terms. A term is parsed into a tree, and never run as code."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

MOST_TOKENS = 160
TOKEN = re.compile(
    r"""\s*(?:(?P<month>\d{4}-(?:0[1-9]|1[0-2])(?![\d.]))
    |(?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)
    |(?P<name>[^\W\d][\w.]*|'[^']+')
    |(?P<mark>[-+*/^(),=]))""",
    re.VERBOSE,
)
BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
SIGN_BINDING = 3


class TermError(ValueError):
    """What is wrong with a term. The caller adds which term, and which model."""


@dataclass(frozen=True)
class Node:
    """A number, month or name; or a function, operator, minus sign or `name=value` pair with its arguments."""

    kind: Literal["number", "month", "name", "call", "operator", "sign", "pair"]
    text: str
    arguments: tuple["Node", ...] = ()

    def __str__(self) -> str:
        """The term in its standard spelling, which names its coefficient."""
        if self.kind == "call":
            return f"{self.text}({', '.join(map(str, self.arguments))})"
        if self.kind == "pair":
            return f"{self.text}={self.arguments[0]}"
        if self.kind == "sign":
            return f"-{self.arguments[0].bracketed(SIGN_BINDING + 1)}"
        if self.kind == "operator":
            (left, right), binding = self.arguments, BINDING[self.text]
            if self.text == "^":
                return f"{left.bracketed(binding + 1)}^{right.bracketed(SIGN_BINDING)}"
            return f"{left.bracketed(binding)} {self.text} {right.bracketed(binding + 1)}"
        return quoted(self.text) if self.kind == "name" else self.text

    def bracketed(self, least: int) -> str:
        binding = BINDING[self.text] if self.kind == "operator" else SIGN_BINDING if self.kind == "sign" else least
        return f"({self})" if binding < least else str(self)


def quoted(name: str) -> str:
    """A driver or class as a term spells it: in single quotes unless it is one plain word."""
    return name if re.fullmatch(r"[^\W\d][\w.]*", name) and name == name.lower() else f"'{name}'"


@lru_cache(maxsize=4096)
def parse(term: str) -> Node:
    """The tree of a term. Names are read in lower case unless they are in single quotes."""
    tokens = _tokens(term)
    node = _expression(tokens, 0)
    if tokens:
        raise TermError(f'"{tokens[-1][1]}" is out of place. Join the parts of a term with + - * / or ^.')
    return node


def _tokens(term: str) -> list[tuple[str, str]]:
    """Each token's kind and text, last first."""
    tokens, position, end = [], 0, len(term.rstrip())
    while position < end:
        found = TOKEN.match(term, position)
        if not found:
            raise TermError(f'"{term[position:].strip()[0]}" has no meaning in a term.')
        tokens.append((str(found.lastgroup), found.group().strip()))
        position = found.end()
        if len(tokens) > MOST_TOKENS:
            raise TermError(f"it has more than {MOST_TOKENS} names, numbers and signs. Split it into several terms.")
    return tokens[::-1]


def _takes(tokens: list[tuple[str, str]], mark: str) -> bool:
    return bool(tokens and tokens[-1] == ("mark", mark) and tokens.pop())


def _expression(tokens: list[tuple[str, str]], least: int) -> Node:
    node = _operand(tokens)
    while tokens and BINDING.get(tokens[-1][1], -1) >= least:
        operator = tokens.pop()[1]
        right = _expression(tokens, BINDING[operator] + (operator != "^"))
        node = Node("operator", operator, (node, right))
    return node


def _operand(tokens: list[tuple[str, str]]) -> Node:
    if not tokens:
        raise TermError("it ends where a name or number should follow.")
    kind, text = tokens.pop()
    if kind == "number":
        if float(text) > 1e100:
            raise TermError(f"{text} is too large.")
        return Node("number", repr(float(text)).removesuffix(".0"))
    if kind == "month":
        return Node("month", text)
    if kind == "name":
        name = text[1:-1] if text[0] == "'" else text.lower()
        return Node("call", name, _arguments(tokens)) if _takes(tokens, "(") else Node("name", name)
    if text == "-":
        return Node("sign", "-", (_expression(tokens, SIGN_BINDING),))
    if text == "(":
        inner = _expression(tokens, 0)
        _close(tokens)
        return inner
    raise TermError(f'"{text}" stands where a name or number should be.' + " A power is written x^2." * (text == "*"))


def _arguments(tokens: list[tuple[str, str]]) -> tuple[Node, ...]:
    arguments: list[Node] = []
    while not arguments or _takes(tokens, ","):
        node = _expression(tokens, 0)
        paired = node.kind == "name" and _takes(tokens, "=")
        arguments.append(Node("pair", node.text, (_expression(tokens, 0),)) if paired else node)
    _close(tokens)
    return tuple(arguments)


def _close(tokens: list[tuple[str, str]]) -> None:
    if not _takes(tokens, ")"):
        raise TermError(f'")" or "," should come before "{tokens[-1][1]}".' if tokens else "a bracket is not closed.")
