"""The command line. Commands import what they need late, so that one with nothing to do ends quickly."""

import gc
import os
import sys
import tempfile
import traceback
from typing import Annotated

import typer

from loadplan.cli import backtesting, building, exporting, filing, serving, starting
from loadplan.cli.console import problem, show_findings
from loadplan.errors import BuildError
from loadplan.version import __version__
from loadplan_schemas.findings import StudyError

WRONG_STUDY, OTHER_FAILURE = 2, 1
GARBAGE_THRESHOLD = 50_000

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    starting.demo,
    starting.init,
    building.check,
    building.run,
    serving.ui,
    backtesting.backtest,
    filing.freeze,
    filing.compare,
    exporting.export,
):
    app.command()(command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"loadplan {__version__}")
        raise typer.Exit


@app.callback()
def loadplan(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Long-term sales, peak and hourly load forecasts for utilities."""


def main(arguments: list[str] | None = None) -> None:
    """Exits 0 on success, 2 if the study or its inputs are wrong, and 1 for anything else."""
    # The matrices are small: threads only slow them, and would make results depend on the number of cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # Importing pandas and pandera makes many objects and no garbage; looking for it takes a tenth of the time.
    gc.set_threshold(GARBAGE_THRESHOLD)
    # pandera would import Hypothesis, where it is installed, for features that a run never uses.
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(arguments, prog_name="loadplan")
    except StudyError as error:
        show_findings(error.findings)
        sys.exit(WRONG_STUDY)
    except BuildError as error:
        _fail(error.message, error.details)
    except OSError as error:
        place = f" ({error.filename})" if error.filename else ""
        _fail(f"{error.strerror or error}{place}. The last forecast is unchanged.", "")
    except Exception as error:
        _fail(f"{type(error).__name__}: {error}", traceback.format_exc())


def _fail(message: str, details: str) -> None:
    if details and os.environ.get("LOADPLAN_DEBUG"):
        message += f"\n{details}"
    elif details:
        with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="loadplan-", suffix=".log", delete=False) as log:
            log.write(details)
        message += f"\nThis is a fault in loadplan, not in the study. The details for a bug report are in {log.name}"
    problem(message)
    sys.exit(OTHER_FAILURE)
