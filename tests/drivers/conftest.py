import pytest

from tests.studies import write_study


@pytest.fixture
def study(tmp_path_factory, builder_for):
    """Gives the graph of the small synthetic study. `scenario` holds the files of a scenario named `x`."""

    def build(settings="", scenario=None, unit="F", **inputs):
        folder = write_study(tmp_path_factory.mktemp("study"), settings, **inputs)
        toml = folder / "study.toml"
        toml.write_text(toml.read_text().replace('temperature_unit = "F"', f'temperature_unit = "{unit}"'))
        for name, table in (scenario or {}).items():
            (folder / "scenarios" / "x").mkdir(parents=True, exist_ok=True)
            text = table if isinstance(table, str) else table.to_csv(index=False)
            (folder / "scenarios" / "x" / f"{name}.csv").write_text(text, encoding="utf-8")
        return builder_for(folder)

    return build


def messages(builder, code):
    """The findings with a code, among the steps built so far."""
    return [f.message for outcome in builder.outcomes.values() for f in outcome.record.findings if f.code == code]
