"""Scenarios in parallel: in processes here, or on a Dask cluster. Workers share nothing but the study's cache."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from functools import lru_cache
from multiprocessing import get_context
from pathlib import Path

from loadplan.engine.builder import Builder, Failure, Outcome
from loadplan.engine.cache import DiskCache
from loadplan.engine.graph import graph
from loadplan.errors import BuildError
from loadplan.snapshot import snapshot
from loadplan.study import Study, load_study
from loadplan_assets.declare import Step
from loadplan_schemas.findings import refusal

CONNECT_SECONDS = 15
WORKER_WAIT_SECONDS = 60


@dataclass(frozen=True)
class ScenarioResult:
    scenario: str
    outcomes: list[Outcome]
    failures: list[Failure]


def build_scenario(builder: Builder, scenario: str, only: Iterable[Step] = ()) -> ScenarioResult:
    steps = [step for step in only or graph().steps if step.per_scenario]
    failures = builder.build_all(steps, scenario)
    builder.release()
    keys = ((step.name, scenario) for step in steps)
    return ScenarioResult(scenario, [builder.outcomes[key] for key in keys if key in builder.outcomes], failures)


def build_in_worker(folder: str, started_from: str, scenario: str, force: bool) -> ScenarioResult:
    """One scenario, in another process. The steps built once are already in the cache."""
    builder = Builder(_same_study(folder, started_from), DiskCache(Path(folder)))
    builder.build_all(graph().shared_steps())
    builder.force = force
    return build_scenario(builder, scenario)


@lru_cache(maxsize=1)
def _same_study(folder: str, started_from: str) -> Study:
    if not Path(folder).is_dir():
        raise BuildError(f"A worker cannot see {folder}. Every worker needs the study's folder at that same path.")
    if snapshot(Path(folder)) != started_from:
        raise BuildError(
            "A worker sees a different study, or has other versions of loadplan and its libraries. "
            "Install the same versions everywhere, and run again."
        )
    return load_study(Path(folder))


def on_processes(builder: Builder, started_from: str, scenarios: list[str], workers: int) -> Iterator[ScenarioResult]:
    """If a worker dies, what is left is built in this process."""
    waiting = dict.fromkeys(scenarios)
    folder = str(builder.study.folder)
    pool = ProcessPoolExecutor(min(workers, len(scenarios)), get_context("spawn"), initializer=_end_with_parent)
    try:
        futures = [pool.submit(build_in_worker, folder, started_from, name, builder.force) for name in scenarios]
        for future in as_completed(futures):
            del waiting[future.result().scenario]
            yield future.result()
    except BrokenProcessPool:
        yield from (build_scenario(builder, name) for name in waiting)
    finally:
        pool.shutdown(cancel_futures=True)


def _end_with_parent() -> None:
    """A pool's workers would otherwise wait for ever once the run that started them is killed."""
    import os
    from multiprocessing import parent_process
    from threading import Thread

    def wait() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    Thread(target=wait, daemon=True).start()


def on_dask(builder: Builder, started_from: str, scenarios: list[str], address: str) -> Iterator[ScenarioResult]:
    """The scheduler gives the work of a lost worker to another."""
    try:
        import distributed
    except ImportError:
        raise refusal("no_dask", '--dask needs the dask extra. In the checkout, run: pip install ".[dask]"') from None
    folder = str(builder.study.folder)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BuildError(f"No Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT_SECONDS)
        except TimeoutError:
            raise BuildError(f"The Dask scheduler at {address} has no workers. Start one, and run again.") from None
        futures = {
            client.submit(build_in_worker, folder, started_from, name, builder.force, pure=False): name
            for name in scenarios
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except BuildError:
                raise
            except Exception as error:
                failure = BuildError(f"the Dask cluster lost it: {type(error).__name__}: {error}")
                yield ScenarioResult(futures[future], [], [failure])
