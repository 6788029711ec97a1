"""What loadplan tells the analyst about a study: notes, warnings and refusals."""

import difflib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

Severity = Literal["info", "warning", "error"]


@dataclass(frozen=True)
class Finding:
    """One thing noticed. `code` is stable; `message` stands alone, naming the place, the value and the fix."""

    code: str
    severity: Severity
    message: str
    file: str = ""
    rows: tuple[int, ...] = ()


class StudyError(Exception):
    """The study or its inputs are wrong. `findings` holds every problem found."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = tuple(findings)
        super().__init__(self.findings)

    def __str__(self) -> str:
        return "\n".join(finding.message for finding in self.findings if finding.severity == "error")


def refusal(code: str, message: str, file: str = "", rows: Iterable[int] = ()) -> StudyError:
    """The error to raise for a single problem."""
    return StudyError([Finding(code, "error", message, file, tuple(map(int, rows)))])


class Findings(list[Finding]):
    """Collects what a calculation notices. An asset that leaves an error here is refused when it returns."""

    def info(self, code: str, message: str, file: str = "", rows: Iterable[int] = ()) -> None:
        """An assumption made, or a part skipped for want of an input."""
        self.append(Finding(code, "info", message, file, tuple(map(int, rows))))

    def warn(self, code: str, message: str, file: str = "", rows: Iterable[int] = ()) -> None:
        """A repair, or something the analyst should look at."""
        self.append(Finding(code, "warning", message, file, tuple(map(int, rows))))

    def error(self, code: str, message: str, file: str = "", rows: Iterable[int] = ()) -> None:
        """A problem that stops the forecast; carry on, so that the others are found too."""
        self.append(Finding(code, "error", message, file, tuple(map(int, rows))))

    def raise_errors(self) -> None:
        if any(finding.severity == "error" for finding in self):
            raise StudyError(self)


def some(items: Sequence[object], most: int = 5) -> str:
    """A list that stops before it grows too long to read."""
    shown = ", ".join(map(str, items[:most]))
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or lists them all when none is near."""
    known = sorted(choices)
    nearest = difflib.get_close_matches(word.lower(), known, n=1)
    if nearest:
        return f'Did you mean "{nearest[0]}"?'
    return f"Choose from: {', '.join(known)}." if known else "There are none to choose from."


def wrong_setting(code: str, setting: str, problem: str) -> StudyError:
    return refusal(code, f"study.toml, {setting}: {problem}", "study.toml")
