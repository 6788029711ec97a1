"""Linear algebra on several threads sums in another order, so one fingerprint would give two results."""

import importlib
import os
import sys
from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController

LOADS_A_POOL = ("scipy.special", "scipy.linalg")


def one_thread() -> AbstractContextManager[object]:
    """The caller's own setting comes back afterwards."""
    if os.environ.get("OPENBLAS_NUM_THREADS") != "1":
        importlib.import_module("scipy.linalg")  # it has a pool of its own, which must be loaded to be limited
    return _pools(*(name in sys.modules for name in LOADS_A_POOL)).limit(limits=1)


@cache
def _pools(*loaded: bool) -> ThreadpoolController:
    """Finding them is slow, so they are found again only when more is loaded."""
    return ThreadpoolController()
