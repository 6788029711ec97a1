import gc
import os
import shutil
from pathlib import Path

import pytest

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from hypothesis import settings

from loadplan.cli import GARBAGE_THRESHOLD
from loadplan.engine.builder import Builder
from loadplan.engine.cache import MemoryCache
from loadplan.study import load_study

gc.set_threshold(GARBAGE_THRESHOLD)
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")

SHARED = Path(os.environ.get("LOADPLAN_SHARED", Path(__file__).resolve().parents[2] / "shared"))


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference data, which is no part of the project."""
    if not (SHARED / "studies").is_dir():
        pytest.skip("the public reference data is not beside the checkout; set LOADPLAN_SHARED to its folder")
    return SHARED


@pytest.fixture
def real_study(shared, tmp_path):
    """Gives a writable copy of a real study: `real_study("studies/vermont")`."""

    def copy(name):
        target = tmp_path / Path(name).name
        shutil.copytree(shared / name, target, copy_function=shutil.copyfile)
        for folder in (target, target / "inputs"):
            folder.chmod(0o755)
        return target

    return copy


@pytest.fixture(scope="session")
def builder_for():
    """Gives a study's graph in memory: `builder_for(folder).table(name, scenario)` builds just what it needs."""
    cache = MemoryCache()
    return lambda folder: Builder(load_study(folder), cache)
