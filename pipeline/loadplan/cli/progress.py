"""What a run says while it works."""

import sys
import time
from collections import Counter
from typing import TYPE_CHECKING, Self

from loadplan.cli.console import say

if TYPE_CHECKING:
    from loadplan.engine.builder import Outcome


class Progress:
    """A terminal has one line that keeps count, and a closing line follows. With `verbose`, each table has a line."""

    def __init__(self, verbose: bool) -> None:
        self.verbose, self.counting = verbose, sys.stdout.isatty() and not verbose
        self.reused: Counter[bool] = Counter()
        self.started, self.width = time.perf_counter(), 0

    def __enter__(self) -> Self:
        return self

    def __call__(self, outcome: "Outcome") -> None:
        part = f"scenario {outcome.key[1]}" if outcome.key[1] else "history"
        self.reused[outcome.reused] += len(outcome.record.tables)
        if self.verbose:
            say(f"  {'reused' if outcome.reused else 'built '} {', '.join(outcome.record.tables)} ({part})", "dim")
        self._count(f"{self.reused.total()} tables so far, now in {part}")

    def __exit__(self, failure: type[BaseException] | None, *details: object) -> None:
        self._count("")
        if not failure:
            seconds = time.perf_counter() - self.started
            say(f"Built {self.reused[False]} tables and reused {self.reused[True]}, in {seconds:.1f} s.")

    def _count(self, text: str) -> None:
        if self.counting:
            print(f"\r{text:{self.width}}\r", end="", flush=True)
            self.width = len(text)
