"""Times `loadplan run` and `loadplan ui` against F, the time to import its main libraries, measured in the same run.

    python benchmarks/speed.py [STUDY] [--large] [--no-ui]

STUDY is copied, never changed; the default is the demo. It needs a driver named population. `--large` adds ten
times the size: 100 scenarios, and 10 copies of every class.
"""

import argparse
import contextlib
import os
import platform
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import psutil
from served import Server, eventually

LOADPLAN = [sys.executable, "-m", "loadplan"]
IMPORTS = [sys.executable, "-c", "import dagster, duckdb, pandera.pandas, statsmodels.api"]
REPEATS = 3
UI_SCENARIOS, SETTLE_SECONDS = 7, 10


@dataclass(frozen=True)
class Timing:
    seconds: float
    gigabytes: float


def timed(command: list[str]) -> Timing:
    """Wall time, and the most memory that the process was seen to hold."""
    started, memory = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.Error):
            memory = max(memory, process.memory_info().rss)
        time.sleep(0.02)
    if process.returncode:
        raise SystemExit(f"{' '.join(command)} failed")
    return Timing(time.perf_counter() - started, memory / 1e9)


def median(timings: list[Timing]) -> Timing:
    return Timing(statistics.median(timing.seconds for timing in timings), max(timing.gigabytes for timing in timings))


def scenario_tables(count: int) -> str:
    return "".join(f"\n[scenarios.s{n}]\ndrivers.population.growth = {n / 10_000}\n" for n in range(1, count))


def copy_of(study: Path, target: Path, *, scenarios: int = 1, class_copies: int = 1) -> Path:
    """The study's base case, with further scenarios that differ in growth, or further classes."""
    shutil.rmtree(target, ignore_errors=True)
    (target / "inputs").mkdir(parents=True)
    for file in (study / "inputs").iterdir():
        shutil.copyfile(file, target / "inputs" / file.name)
    text = (study / "study.toml").read_text(encoding="utf-8").split("\n[scenarios")[0]
    (target / "study.toml").write_text(text + scenario_tables(scenarios), encoding="utf-8")
    if class_copies > 1:
        sales = pd.read_csv(target / "inputs/sales.csv")
        amounts = [column for column in sales if column.startswith(("sales_", "revenue", "customers"))]
        sales[amounts] /= class_copies
        companies = sales.get("company", "company")
        copies = [sales.assign(company=companies + str(number)) for number in range(class_copies)]
        pd.concat(copies).to_csv(target / "inputs/sales.csv", index=False)
    return target


def in_the_ui(study: Path) -> Iterator[tuple[str, float]]:
    """Seconds from the click until the backfill is shown as complete, and from an edit's settling to its publishing."""
    settings, database = study / "study.toml", study / "output/forecast.duckdb"
    text = settings.read_text(encoding="utf-8")
    with Server(study) as server:
        server.says("study_changes", "Nothing is stale")
        server.set_sensor("study_changes", running=False)
        for made in (study / "output", study / ".loadplan/cache"):
            shutil.rmtree(made)
        settings.write_text(text + scenario_tables(UI_SCENARIOS), encoding="utf-8")
        for work in ("nothing built", "no change"):
            server.says("command_line_runs", "Nothing has changed")
            started = time.perf_counter()
            server.materialize_all()
            yield f"UI: materialize all of {UI_SCENARIOS} scenarios, {work}", time.perf_counter() - started
        server.set_sensor("study_changes", running=True)
        server.says("study_changes", "Nothing is stale")
        economics = pd.read_csv(study / "inputs/economics.csv")
        economics.assign(population=economics["population"] * 1.001**economics.index).to_csv(
            study / "inputs/economics.csv", index=False
        )
        settled = time.time() + SETTLE_SECONDS
        eventually(lambda: database.stat().st_mtime > settled - SETTLE_SECONDS)
        yield f"UI: from a settled edit to {UI_SCENARIOS} scenarios published", time.time() - settled


def measure(study: Path, scratch: Path, large: bool, ui: bool) -> None:
    def cold(repeats: int = REPEATS, **size: int) -> Timing:
        return median([timed([*LOADPLAN, "run", str(copy_of(study, scratch, **size))]) for _ in range(repeats)])

    def unchanged() -> Timing:
        return median([timed([*LOADPLAN, "run", str(scratch)]) for _ in range(REPEATS)])

    def show(work: str, timing: Timing) -> None:
        print(f"| {work} | {timing.seconds:.2f} | {timing.seconds / unit:.2f} | {timing.gigabytes:.2f} |", flush=True)

    def show_further(count: int, timing: Timing) -> None:
        show(f"Cold run, {count} scenarios", timing)
        show(
            f"Each further scenario, of {count}", Timing((timing.seconds - one.seconds) / (count - 1), timing.gigabytes)
        )

    timed(IMPORTS), cold(1)  # compile the bytecode first
    unit = median([timed(IMPORTS) for _ in range(REPEATS)]).seconds
    print(f"F = {unit:.2f} s on {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Seconds | F | Most memory (GB) |\n|---|---|---|---|")
    show("Cold run", one := cold())
    show("No change", unchanged())
    show_further(10, cold(1, scenarios=10))
    for work, seconds in in_the_ui(copy_of(study, scratch)) if ui else ():
        print(f"| {work} | {seconds:.1f} | {seconds / unit:.1f} | |", flush=True)
    if large:
        show_further(100, cold(1, scenarios=100))
        show("No change, 100 scenarios", unchanged())
        show("Cold run, 10 times the classes", cold(1, class_copies=10))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("study", nargs="?", type=Path)
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--no-ui", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        study = arguments.study or Path(folder, "demo")
        if not arguments.study:
            timed([*LOADPLAN, "demo", str(study)])
        measure(study, Path(folder, "study"), arguments.large, not arguments.no_ui)


if __name__ == "__main__":
    main()
