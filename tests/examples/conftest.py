import re

import pytest

from loadplan.engine.graph import graph
from loadplan.examples.writing import write_example


class Example:
    """An example's graph, built whole for the base scenario."""

    def __init__(self, builder):
        self.table = builder.table
        self.scenarios = list(builder.study.scenarios)
        assert builder.build_all(graph().producer.values()) == []
        self.builder = builder

    def warnings(self):
        findings = (finding for outcome in self.builder.outcomes.values() for finding in outcome.record.findings)
        return {finding.code for finding in findings if finding.severity != "info"}

    def assert_recovers(self, model, truth, table="model_coefficients", within=None):
        """Each estimate lies within three of its standard errors of the truth, and within that share of it if given."""
        fitted = self.table(table).set_index(["model", "term"]).loc[model]
        for term, value in truth.items():
            estimate, error = fitted.loc[term, ["coefficient", "std_error"]]
            assert abs(estimate - value) < 3 * error, f"{model}, {term}: {estimate} ± {error}, truly {value}"
            assert within is None or estimate == pytest.approx(value, rel=within), f"{model}, {term}"

    def yearly(self, table, column, scenario="base"):
        rows = self.table(table, scenario)
        return rows[column].groupby(rows["month"].dt.year).agg("max" if "peak" in table else "sum")


@pytest.fixture(scope="session")
def example(tmp_path_factory, builder_for):
    """Writes an example and builds it, to an earlier `end_year` if one is given."""

    def build(name, end_year=None):
        folder = tmp_path_factory.mktemp(name)
        settings = write_example(name, folder)[0]
        text = settings.read_text(encoding="utf-8")
        text = re.sub(r"(?m)^end_year = \d+", f"end_year = {end_year}", text) if end_year else text
        settings.write_text(text, encoding="utf-8")
        return Example(builder_for(folder))

    return build
