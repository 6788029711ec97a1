"""A study's folder: its settings for each scenario, and the files that each input is read from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from loadplan.layout import VINTAGE_FILE
from loadplan.settings_errors import explain, setting_finding, shared_overrides
from loadplan.study_text import parse_study, read_study_text
from loadplan_assets.inputs import locate
from loadplan_assets.inputs.locate import InputFile
from loadplan_schemas.columns import facts_of
from loadplan_schemas.findings import Finding, Findings, StudyError, did_you_mean, refusal, some
from loadplan_schemas.settings.inputs import InputSettings, LoadAlone, Replacement
from loadplan_schemas.settings.study import Settings
from loadplan_schemas.tables import input_tables

BASE = "base"
SALES_FILE = "inputs/sales.csv"
MOST_SCENARIOS = 1000
YEAR_OR_MONTH = re.compile(r"(19|20|21)\d\d(-\d\d?)?")
SLUG = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


@dataclass(frozen=True)
class Study:
    """`scenarios` holds the settings of each sound scenario, and `broken` what is wrong with each of the others."""

    folder: Path
    scenarios: dict[str, Settings]
    broken: dict[str, StudyError]
    overrides: dict[str, dict[str, Any]]
    repairs: Findings

    @property
    def base(self) -> Settings:
        return self.scenarios[BASE]

    @property
    def scenario_names(self) -> list[str]:
        return list(self.overrides)

    def select(self, names: list[str] | None) -> list[str]:
        """These scenarios, or all of them, in the study's order."""
        for name in names or ():
            if name not in self.overrides:
                message = f'There is no scenario "{name}". {did_you_mean(name, self.overrides)}'
                raise refusal("unknown_scenario", message)
        return [name for name in self.overrides if not names or name in names]

    def options(self, name: str, scenario: str) -> InputSettings:
        """An input's settings. Their type says if the input is a scenario's own, or if load stands for it."""
        options = self._written(name, scenario)
        written = options.model_dump(exclude_unset=True)
        if name == "sales" and (files := self._load_alone()):
            return LoadAlone(**written, load={file.holds: self._written(file.holds, BASE) for file in files})
        is_own = options != self._written(name, BASE) or self._own_files(name, scenario)
        return Replacement(**written) if is_own else options

    def files(self, name: str, scenario: str | None) -> tuple[InputFile, ...]:
        """An input's files: the scenario's own if it has any, else the study's. History has no scenario."""
        if name == locate.VINTAGES:
            return locate.budget_files(self.folder)
        files = self._own_files(name, scenario) or self._located(name, scenario or BASE)
        return files or (self._load_alone() if name == "sales" else ())

    def as_filed(self, findings: Iterable[Finding]) -> tuple[Finding, ...]:
        """Calculations know no files, and call sales by their usual one. This names those that the study has."""
        findings = tuple(findings)
        if all(finding.file != SALES_FILE for finding in findings):
            return findings
        first, *others = labels = [file.label for file in self.files("sales", None)] or [SALES_FILE]
        place = f"{first} (with {some(others)})" if others else first
        return tuple(
            replace(finding, file=first, message=finding.message.replace(SALES_FILE, place))
            if finding.file == SALES_FILE and SALES_FILE not in labels
            else finding
            for finding in findings
        )

    def _written(self, name: str, scenario: str) -> InputSettings:
        return self.scenarios[scenario].inputs.get(name, InputSettings())

    def _own_files(self, name: str, scenario: str | None) -> tuple[InputFile, ...]:
        return locate.named_files(self.folder, self.folder / "scenarios" / scenario, name) if scenario else ()

    def _located(self, name: str, scenario: str) -> tuple[InputFile, ...]:
        path = self._written(name, scenario).path
        if path is None:
            return locate.named_files(self.folder, self.folder / "inputs", name)
        return locate.listed_files(self.folder, name, [path] if isinstance(path, str) else path)

    def _load_alone(self) -> tuple[InputFile, ...]:
        """The files of system load, if the study has no sales."""
        if self._located("sales", BASE):
            return ()
        return tuple(replace(file, holds=name) for name in locate.LOAD_INPUTS for file in self._located(name, BASE))

    def file_findings(self) -> Findings:
        """The repairs made in reading `study.toml`, and warnings of files in the study that nothing reads."""
        findings, names = Findings(self.repairs), input_tables()
        folders = [self.folder / "inputs", *(self.folder / "scenarios" / name for name in self.scenarios)]
        read: set[Path] = set()
        for scenario in (None, *self.scenarios):
            for name in names:
                try:
                    read.update(file.path for file in self.files(name, scenario))
                except StudyError:
                    continue  # that input's own step reports it
        for folder in folders:
            locate.report_unread(self.folder, folder, names, read, findings)
        return findings


def load_study(folder: Path) -> Study:
    """Read and check `study.toml`. A wrong scenario is set aside in `broken`, so that the others can still run."""
    folder = folder.resolve()
    if (folder.parent / VINTAGE_FILE).exists():
        raise refusal("vintage_is_frozen", f"{folder} is part of a frozen vintage. Copy it elsewhere to run it.")
    repairs = Findings()
    text = read_study_text(folder, repairs)
    raw = parse_study(text)
    overrides = _declared_scenarios(folder, raw.pop("scenarios", {}), text)
    _settings(raw, text, ())
    scenarios, broken = {}, {}
    for name, changes in overrides.items():
        try:
            scenarios[name] = _settings(_merged(raw, changes), text, ("scenarios", name))
            _check_future_only(folder, name, changes, text)
            if reason := locate.reserved_on_windows(name):
                raise refusal("scenario_name", f'study.toml: "{name}" cannot name a scenario. {reason}', "study.toml")
        except StudyError as error:
            if name == BASE:
                raise
            scenarios.pop(name, None)
            broken[name] = error
    return Study(folder, scenarios, broken, overrides, repairs)


def _settings(raw: dict[str, Any], text: str, prefix: tuple[str, ...]) -> Settings:
    try:
        settings = Settings.model_validate(raw)
    except ValidationError as error:
        raise StudyError(explain(error, raw, text, prefix)) from None
    for name in settings.inputs:
        if name not in input_tables():
            problem = f'there is no input "{name}". {did_you_mean(name, input_tables())}'
            raise StudyError([setting_finding("unknown_setting", text, (*prefix, "inputs", name), problem)])
    return settings


def _declared_scenarios(folder: Path, tables: Any, text: str) -> dict[str, dict[str, Any]]:
    """Each scenario's overrides: base, those in `study.toml`, then those that are only a folder."""
    if not isinstance(tables, dict) or not all(isinstance(table, dict) for table in tables.values()):
        problem = "give each scenario a table of its own, as in [scenarios.high_growth]."
        raise StudyError([setting_finding("invalid_setting", text, ("scenarios",), problem)])
    folders = [path.name for path in locate.visible(folder / "scenarios") if path.is_dir()]
    names = list(dict.fromkeys([BASE, *tables, *folders]))
    if len(names) > MOST_SCENARIOS:
        message = f"The study has {len(names):,} scenarios, and the limit is {MOST_SCENARIOS:,}. Split it in two."
        raise refusal("limit", message, "study.toml")
    seen: dict[str, str] = {}
    for name in names:
        place = "study.toml" if name in tables else f"scenarios/{name}"
        if not SLUG.fullmatch(name):
            rule = "Use up to 64 letters, digits, _ and -, with no spaces, and start with a letter or digit."
            message = f'{place}: "{name}" cannot name a scenario. {rule}'
            raise refusal("scenario_name", message, place)
        if (twin := seen.setdefault(name.lower(), name)) != name:
            message = f'{place}: the scenarios "{twin}" and "{name}" differ only in case. Spell them alike.'
            raise refusal("scenario_name", message, place)
    return {name: _spelled_out(tables.get(name, {})) for name in names}


def _spelled_out(changes: dict[str, Any]) -> dict[str, Any]:
    """A scenario may write `end_year` and `weather = "actual"` without `forecast.` before them."""
    short = {key: value for key, value in changes.items() if key in ("end_year", "weather") and type(value) is not dict}
    rest = {key: value for key, value in changes.items() if key not in short}
    return _merged(rest, {"forecast": short}) if short else rest


def _merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(base.get(key), dict)
        # A path of years is one value: mixed with the base's years it would zigzag.
        is_path = both_tables and bool(value) and all(YEAR_OR_MONTH.fullmatch(year) for year in value)
        merged[key] = _merged(base[key], value) if both_tables and not is_path else value
    return merged


def _check_future_only(folder: Path, name: str, changes: dict[str, Any], text: str) -> None:
    """All scenarios share one history and one set of fitted models, so they differ by their assumptions alone."""
    findings = Findings()
    history = {key for key, schema in input_tables().items() if facts_of(schema)["role"] == "history"}
    shared = [path for path in shared_overrides(changes) if path[0] != "inputs" or path[1] in history]
    for path in shared:
        problem = (
            f'scenario "{name}" cannot change {".".join(path)}: all scenarios share one history and its fitted '
            "models. Set it for the whole study, or try it in a copy of the study."
        )
        findings.append(setting_finding("scenario_changes_history", text, ("scenarios", name, *path), problem))
    for file in locate.visible(folder / "scenarios" / name):
        if locate.input_name(file) in history:
            label = f"scenarios/{name}/{file.name}"
            message = (
                f"{label}: a scenario cannot replace {locate.input_name(file)}, since all scenarios share one "
                "history. Move the file to inputs/, or try it in a copy of the study."
            )
            findings.error("scenario_changes_history", message, label)
    findings.raise_errors()
