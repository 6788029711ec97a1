"""Synthetic studies: the demo, and the templates that `loadplan init` writes."""

from pathlib import Path

from loadplan.examples.writing import settings_text, write_example

DEMO_FOLDER = Path("loadplan-demo")


def demo_study(folder: Path = DEMO_FOLDER) -> Path:
    """The demo's folder. It is written if it holds no study, and otherwise left as it is."""
    if not (folder / "study.toml").exists():
        write_example("demo", folder)
    return folder


def is_demo(folder: Path) -> bool:
    """Whether a study began as the demo, which its first line says."""
    opening = settings_text("demo").partition(".")[0]
    return opening.encode() in (folder / "study.toml").read_bytes()
