"""After any fault the last good forecast is whole, the cause is named, and the next run recovers by itself."""

import errno
import itertools
import math
import os
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from loadplan.runs.run import run_study
from tests.pipeline.published import append, assert_same, contents, database, edit, last_year_sales, query, scale

LOADPLAN = [sys.executable, "-m", "loadplan"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs fork and resource limits")


def change(study):
    edit(study / "study.toml", "growth = 0.03", "growth = 0.05")


@pytest.fixture(scope="module")
def before(built_once):
    return contents(built_once)


@pytest.fixture(scope="module")
def after(built_once, tmp_path_factory):
    """What a clean build gives after `change`."""
    ignored = shutil.ignore_patterns(".loadplan", "output")
    study = shutil.copytree(built_once, tmp_path_factory.mktemp("after") / "study", ignore=ignored)
    change(study)
    run_study(study)
    return contents(study)


KILLER = """
import os, signal, sys
from pathlib import Path
from loadplan.engine.graph import graph
from loadplan.runs.run import run_study
from loadplan.store.sql_tables import SqlTable
graph()

def kill_at(owner, method, target, when):
    original = getattr(owner, method)
    def wrapped(*arguments):
        hit = any(target in str(getattr(argument, "name", "")) for argument in arguments)
        if hit and when == "before":
            os.kill(os.getpid(), signal.SIGKILL)
        result = original(*arguments)
        if hit:
            os.kill(os.getpid(), signal.SIGKILL)
        return result
    setattr(owner, method, wrapped)

for folder in map(Path, sys.argv[1:]):
    if not os.fork():
        when, target = folder.name.split(" ")
        kill_at(*((SqlTable, "insert") if target == "sales_forecast" else (Path, "replace")), target, when)
        run_study(folder)
        os._exit(0)
    assert os.WIFSIGNALED(os.wait()[1]), f"the run never reached {folder.name}"
"""
UNPUBLISHED = ["before .parquet", "after .parquet", "after .json", "after sales_forecast", "before forecast.duckdb"]
PUBLISHED = ["after forecast.duckdb", "before receipt"]


@posix_only
def test_a_kill_at_each_stage(built, tmp_path, cli, before, after):
    change(built)
    copies = {moment: shutil.copytree(built, tmp_path / moment) for moment in UNPUBLISHED + PUBLISHED}
    subprocess.run([sys.executable, "-c", KILLER, *copies.values()], check=True)
    for moment, study in copies.items():
        assert_same(contents(study), before if moment in UNPUBLISHED else after)
        assert cli("run", study).status == 0
        assert_same(contents(study), after)
        assert not [*study.rglob("*.partial"), *study.rglob(".publishing*")], moment


def test_a_full_disk_while_caching(built, cli, monkeypatch, before, after):
    def full(path, data):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))

    change(built)
    with monkeypatch.context() as patch:
        patch.setattr(Path, "write_bytes", full)
        ended = cli("run", built)
    assert ended.status == 1
    assert "No space left" in ended.text
    assert_same(contents(built), before)
    assert cli("run", built).status == 0
    assert_same(contents(built), after)


@posix_only
def test_a_full_disk_while_duckdb_writes(built, cli, before):
    """The limit on a file's size lets the database be copied, but not grow."""
    edit(built / "study.toml", "end_year = 2023", "end_year = 2060")
    size = database(built).stat().st_size
    script = f"import resource as r, loadplan.cli as c; r.setrlimit(r.RLIMIT_FSIZE, ({size}, {size})); c.main()"
    done = subprocess.run([sys.executable, "-c", script, "run", built], capture_output=True, text=True)
    assert done.returncode == 1
    assert "could not be written" in done.stderr
    assert "Traceback" not in done.stderr
    assert_same(contents(built), before)
    assert cli("run", built).status == 0
    assert query(built, "select year(max(month)) from sales_forecast") == [(2060,)]


def test_two_runs_at_once(built, after):
    change(built)
    runs = [
        subprocess.Popen([*LOADPLAN, "run", built, *flags], stdout=subprocess.DEVNULL) for flags in ([], ["--force"])
    ]
    assert [run.wait() for run in runs] == [0, 0]
    assert_same(contents(built), after)


def test_a_run_overtaken_by_an_edit_publishes_nothing(built, before):
    change(built)

    def edit_midway(outcome):
        if outcome.key == ("sales_forecast", "base"):
            scale(built / "inputs/sales.csv", "sales_mwh", 1.1)

    with pytest.raises(Exception, match="changed during the run"):
        run_study(built, watch=edit_midway)
    assert_same(contents(built), before)


@posix_only
@pytest.mark.parametrize("read_only", [True, False])
def test_a_reader_holding_the_database(built, cli, after, read_only):
    change(built)
    script = (
        f"import duckdb, sys; db = duckdb.connect(sys.argv[1], read_only={read_only}); print(flush=True); input();"
        "print(db.sql('select count(*) from sales_forecast').fetchall()[0][0])"
    )
    command = [sys.executable, "-c", script, database(built)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as reader:
        reader.stdout.readline()
        assert cli("run", built).status == 0
        assert reader.communicate("\n")[0] == f"{2 * 2 * 24}\n"
    assert_same(contents(built), after)


@contextmanager
def windows_refusing(name, times=math.inf):
    replace, attempts = Path.replace, itertools.count()

    def refuse(path, target):
        if target.name == name and next(attempts) < times:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(path, target)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", refuse)
        patch.setattr("loadplan.layout.RENAME_PAUSES", (0, 0, 0))
        yield


def test_a_rename_refused_for_a_moment_is_tried_again(built, cli, after):
    change(built)
    with windows_refusing("forecast.duckdb", times=2):
        assert cli("run", built).status == 0
    assert_same(contents(built), after)


def test_a_locked_report_is_not_taken_for_an_unchanged_forecast(built, cli, after):
    change(built)
    report = (built / "output/report.html").read_bytes()
    with windows_refusing("report.html"):
        ended = cli("run", built)
    assert ended.status == 1
    assert "report.html is still the earlier one" in ended.text
    assert "unchanged" not in ended.text
    assert_same(contents(built), after)
    assert cli("run", built).status == 0
    assert (built / "output/report.html").read_bytes() != report


def storage_version(study):
    """The number in the file's header: DuckDB 1.2 reads up to 65."""
    return int.from_bytes(database(study).read_bytes()[12:20], "little")


def test_a_database_in_a_later_storage_version_is_republished_for_older_clients(built, cli, before):
    assert storage_version(built) <= 65
    old = database(built).rename(built / "old.duckdb")
    with duckdb.connect(config={"storage_compatibility_version": "latest"}) as db:
        db.execute(f"attach '{old}' as old; attach '{database(built)}' as new; copy from database old to new")
    assert storage_version(built) > 65
    assert cli("run", built, "--scenario", "base").status == 0
    assert storage_version(built) <= 65
    assert_same(contents(built), before)


def test_a_swap_that_windows_refuses(built, cli, before, after):
    change(built)
    with windows_refusing("forecast.duckdb"):
        ended = cli("run", built)
    assert ended.status == 1
    assert "open in another program" in ended.text
    assert_same(contents(built), before)
    assert "Built 0 tables" in cli("run", built).text
    assert_same(contents(built), after)


@pytest.mark.parametrize("pattern", ["cache/*.parquet", "cache/*.json"])
def test_a_corrupt_cache(built, cli, after, pattern):
    for path in (built / ".loadplan").glob(pattern):
        data = bytearray(path.read_bytes())
        data[len(data) // 2] ^= 1
        path.write_bytes(data)
    (built / ".loadplan/receipt").write_bytes(b"\0" * 100)
    change(built)
    ended = cli("run", built)
    assert ended.status == 0
    assert "in the cache were damaged" in ended.text
    assert_same(contents(built), after)


def test_a_deleted_cache(built, cli, before):
    shutil.rmtree(built / ".loadplan")
    assert cli("run", built).status == 0
    assert_same(contents(built), before)


def test_a_corrupt_database(built, cli, before):
    database(built).write_bytes(database(built).read_bytes()[:20_000])
    ended = cli("run", built)
    assert ended.status == 0
    assert "written afresh" in ended.text
    assert_same(contents(built), before)


def test_a_later_format_is_left_alone(built, cli):
    with duckdb.connect(database(built)) as db:
        db.execute("update study set format = 99")
    ended = cli("run", built)
    assert ended.status == 2
    assert "later loadplan" in ended.text
    assert query(built, "select format from study") == [(99,)]


def test_one_failing_scenario_among_good_ones(built, cli):
    sales = last_year_sales(built)
    edit(built / "study.toml", "population.growth = 0.03", "populaton.growth = 0.03")
    append(built / "study.toml", "[scenarios.slow]\ndrivers.population.growth = -0.01\n")
    ended = cli("run", built)
    assert ended.status == 2
    assert "In scenario fast" in ended.text
    assert "populaton" in ended.text
    statuses = query(built, "select scenario, status, problem like '%populaton%' from scenarios")
    assert statuses == [("base", "fresh", False), ("fast", "stale", True), ("slow", "fresh", False)]
    now = last_year_sales(built)
    assert now.pop("slow") < sales["base"]
    assert now == pytest.approx(sales)
    assert cli("run", built).status == 2, "a failure must not be taken for an up-to-date forecast"
    edit(built / "study.toml", "populaton", "population")
    assert cli("run", built).status == 0
    assert query(built, "select distinct status, problem from scenarios") == [("fresh", "")]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda lines: [line.partition(",")[2] for line in lines], ["month"]),
        (lambda lines: [*lines, lines[5].replace(",residential,", ",residential,1")], ["2015-03", "twice", "row 6"]),
        (lambda lines: [lines[0], *lines[-12:]], ["sales.csv", "6 months", "needs 24"]),
    ],
    ids=["missing column", "duplicated month", "short history"],
)
def test_a_wrong_input_exits_2_and_keeps_the_forecast(built, cli, spoil, words):
    published = database(built).read_bytes()
    path = built / "inputs/sales.csv"
    path.write_text("\n".join(spoil(path.read_text().splitlines())))
    for command in ("check", "run"):
        ended = cli(command, built)
        assert ended.status == 2
        assert all(word in ended.text for word in words), ended.text
    assert database(built).read_bytes() == published
