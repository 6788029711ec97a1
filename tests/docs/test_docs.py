"""The manual's examples work, its links lead somewhere, and its reference pages are current."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest
from tests.studies import economics

from loadplan.cli import main
from loadplan.study import load_study

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WALKTHROUGH = ["tutorial.md", "how-to/monthly-refresh.md", "how-to/scenarios.md", "reference/python.md"]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_settings_examples_are_valid(page, tmp_path):
    for text in (text for language, text in blocks(page) if language == "toml"):
        zone = "" if "timezone" in tomllib.loads(text) else 'timezone = "America/Chicago"\n'
        (tmp_path / "study.toml").write_text(zone + text, encoding="utf-8")
        assert not load_study(tmp_path).broken


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings]


def test_the_reference_pages_are_current():
    for path, text in runpy.run_path(str(ROOT / "docs/reference/generate.py"))["pages"]().items():
        assert path.read_text(encoding="utf-8") == text, "run python docs/reference/generate.py"


def test_the_tutorial_and_how_tos_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    study = tmp_path / "my-utility"
    for page in WALKTHROUGH:
        if "scenarios" in page:
            economics().to_csv(study / "inputs/economics.csv", index=False)
        for language, text in blocks(ROOT / "docs" / page):
            if language == "toml":
                with (study / "study.toml").open("a" if text.startswith("[") else "w", encoding="utf-8") as file:
                    file.write(f"\n{text}")
            elif language == "python":
                exec(text, {})
            for command in text.splitlines() if language == "console" else ():
                with pytest.raises(SystemExit) as ended:
                    main(shlex.split(command)[1:])
                assert ended.value.code == 0, command
    written = {path.name for path in (study / "output").iterdir()}
    assert {"report.html", "forecast.xlsx", "backtest.csv", "comparison.csv", "budget_variance.csv"} <= written
