import pandas as pd
import pytest

from loadplan_assets.inputs.locate import InputFile
from loadplan_assets.inputs.read import read_input
from loadplan_assets.inputs.reading import Reading
from loadplan_schemas.columns import validated
from loadplan_schemas.findings import Findings, StudyError
from loadplan_schemas.settings.inputs import InputSettings
from loadplan_schemas.tables import input_tables


class Reader:
    """Reads an input from paths, or from contents that it writes to files. `findings` are those of the last read."""

    def __init__(self, folder):
        self.folder, self.findings = folder, Findings()

    def __call__(self, name, *contents, zone_name="America/New_York", fuel="electric", degrees="F", **options):
        schema = input_tables()[name] if isinstance(name, str) else name
        self.findings = Findings()
        companies = options.pop("companies", ())
        reading = Reading(schema, InputSettings(**options), self.findings, zone_name, fuel, degrees, None, companies)
        files = [self._file(f"{reading.name}{at or ''}.csv", content) for at, content in enumerate(contents)]
        return validated(schema, read_input(files, reading))

    def refused(self, *arguments, **options):
        """The messages of the errors, by code."""
        with pytest.raises(StudyError) as raised:
            self(*arguments, **options)
        self.findings = raised.value.findings
        errors = [finding for finding in self.findings if finding.severity == "error"]
        return {code: " ".join(each.message for each in errors if each.code == code) for code in self._codes(errors)}

    def found(self, code):
        return next(finding for finding in self.findings if finding.code == code)

    @property
    def warnings(self):
        return self._codes(finding for finding in self.findings if finding.severity == "warning")

    def _codes(self, findings):
        return {finding.code for finding in findings}

    def _file(self, label, content):
        label, content = content if isinstance(content, tuple) else (label, content)
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        if not isinstance(content, str | bytes):
            return InputFile(content, content.name)
        (self.folder / label).write_bytes(content.encode() if isinstance(content, str) else content)
        return InputFile(self.folder / label, label)


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("inputs"))
