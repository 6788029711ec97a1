"""Parallel runs give what a serial run gives."""

import shutil

import psutil
import pytest

from loadplan.runs.run import run_study
from tests.pipeline.published import append, assert_same, contents

COUNT = 5


@pytest.fixture(scope="module")
def unbuilt(built_once, tmp_path_factory):
    study = shutil.copytree(built_once, tmp_path_factory.mktemp("many") / "study")
    for number in range(COUNT):
        append(study / "study.toml", f"[scenarios.s{number}]\ndrivers.population.growth = {number / 1000}\n")
    return study


@pytest.fixture(scope="module")
def serial(unbuilt, tmp_path_factory):
    study = shutil.copytree(unbuilt, tmp_path_factory.mktemp("serial") / "study")
    run_study(study)
    return contents(study)


def kill_once(pids):
    """A watcher that kills the first of these processes when the first new scenario is done."""
    killed = []

    def watch(outcome):
        if outcome.key[1].startswith("s") and not killed:
            killed.append(pids()[0])
            psutil.Process(killed[0]).kill()

    return watch, killed


def test_workers(unbuilt, serial, tmp_path, cli):
    study = shutil.copytree(unbuilt, tmp_path / "study")
    assert cli("run", study, "--workers", 2).status == 0
    assert_same(contents(study), serial)


def test_a_killed_worker_process(unbuilt, serial, tmp_path):
    import multiprocessing

    study = shutil.copytree(unbuilt, tmp_path / "study")
    earlier = set(multiprocessing.active_children())
    watch, killed = kill_once(lambda: [child.pid for child in set(multiprocessing.active_children()) - earlier])
    assert run_study(study, workers=2, watch=watch).error() is None
    assert killed
    assert_same(contents(study), serial)


def test_dask_with_a_worker_killed_midway(unbuilt, serial, tmp_path):
    distributed = pytest.importorskip("distributed")
    study = shutil.copytree(unbuilt, tmp_path / "study")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options, local_directory=tmp_path / "dask") as cluster:
        watch, killed = kill_once(lambda: [nanny.pid for nanny in cluster.workers.values()])
        assert run_study(study, dask=cluster.scheduler_address, watch=watch).error() is None
    assert killed
    assert_same(contents(study), serial)


def test_no_dask_scheduler(built, cli, monkeypatch):
    import socket

    pytest.importorskip("distributed")
    monkeypatch.setattr("loadplan.runs.workers.CONNECT_SECONDS", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        ended = cli("run", built, "--force", "--dask", f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    assert ended.status == 1
    assert "No Dask scheduler answers" in ended.text
