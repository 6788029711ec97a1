"""Synthetic studies: the demo, and the templates that `loadplan init` writes."""

from pathlib import Path


def demo_study() -> Path:
    return Path("loadplan-demo")
