"""pydantic's complaints about `study.toml`, in an analyst's words."""

import json
from collections.abc import Iterator
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel, ValidationError

from loadplan.study_text import STUDY_FILE, line_of
from loadplan_schemas.findings import Finding, did_you_mean
from loadplan_schemas.settings.section import Future
from loadplan_schemas.settings.study import Settings


def setting_finding(code: str, text: str, path: tuple[str, ...], problem: str) -> Finding:
    row = line_of(text, path) if path else None
    place = f"{STUDY_FILE}, line {row}" if row else STUDY_FILE
    return Finding(code, "error", f"{place}: {problem}", STUDY_FILE, (row,) if row else ())


def explain(error: ValidationError, raw: dict[str, Any], text: str, prefix: tuple[str, ...] = ()) -> list[Finding]:
    """One finding for each wrong setting. `prefix` is the scenario's table, if the settings are a scenario's."""
    problems: dict[tuple[str, ...], list[Any]] = {}
    for detail in error.errors():
        problems.setdefault(_written_path(raw, detail["loc"], detail["type"] == "missing"), []).append(detail)
    findings = []
    for path, details in problems.items():
        if any(other != path and other[: len(path)] == path for other in problems):
            continue  # a branch of a union that the value plainly did not mean
        name, kind = ".".join(prefix + path), details[0]["type"]
        if kind == "extra_forbidden":
            code, problem = "unknown_setting", f"there is no setting {name}. {_suggestion(path)}"
        elif kind == "missing":
            fields = [model.model_fields.get(path[-1]) for model in _sections_at(path[:-1])]
            meaning = next((field.description for field in fields if field and field.description), "")
            code, problem = "missing_setting", f"add the setting {name}. {meaning}".strip()
        else:
            value = details[0]["input"]
            shown = f"[{name}]" if isinstance(value, dict) else f"{name} = {json.dumps(value, default=str)[:200]}"
            reasons = dict.fromkeys(_reason(detail) for detail in details)
            code, problem = "invalid_setting", f"{shown}: {'; or '.join(reasons)}"
        findings.append(setting_finding(code, text, prefix + path, problem if problem[-1] in ".?" else f"{problem}."))
    return findings


def shared_overrides(
    overrides: Any, annotation: Any = Settings, path: tuple[str, ...] = ()
) -> Iterator[tuple[str, ...]]:
    """The overridden settings that a scenario may not change, because the fitted models depend on them."""
    if not isinstance(overrides, dict):
        yield path
        return
    for key, value in overrides.items():
        children = list(_children(annotation, key))
        if not any(may_change for _, may_change in children):
            yield from shared_overrides(value, children[0][0] if children else None, (*path, key))


def _reason(detail: Any) -> str:
    if detail["type"] in ("model_type", "dict_type"):
        return "it should be a table of settings"
    return str(detail["msg"]).removeprefix("Value error, ").replace("Input should", "it should")


def _written_path(raw: Any, location: tuple[int | str, ...], missing: bool) -> tuple[str, ...]:
    """The keys as the file has them, without list positions or the tags that pydantic adds for unions."""
    path = []
    for part in location:
        if isinstance(raw, dict) and part in raw:
            path.append(str(part))
            raw = raw[part]
        elif isinstance(raw, list) and isinstance(part, int):
            raw = raw[part]
    return (*path, str(location[-1])) if missing else tuple(path)


def _suggestion(path: tuple[str, ...]) -> str:
    known = [field.alias or name for model in _sections_at(path[:-1]) for name, field in model.model_fields.items()]
    if len(path) > 1 and path[-1] in Settings.model_fields:
        return f"Move {path[-1]} to the top of the file, above the first [table]."
    hint = did_you_mean(path[-1], [*known, "scenarios"] if len(path) == 1 else known)
    homes = [name for name in Settings.model_fields if any(path[-1] in s.model_fields for s in _sections_at((name,)))]
    return f"It belongs under [{homes[0]}]." if len(path) == 1 and homes else hint


def _sections_at(path: tuple[str, ...]) -> list[type[BaseModel]]:
    annotations: list[Any] = [Settings]
    for key in path:
        annotations = [child for annotation in annotations for child, _ in _children(annotation, key)]
    return [option for annotation in annotations for option in _options(annotation) if _is_section(option)]


def _children(annotation: Any, key: str) -> Iterator[tuple[Any, bool]]:
    """The types that `key` may have under this one, and whether a scenario may override it."""
    for option in _options(annotation):
        if get_origin(option) is dict:
            yield get_args(option)[1], False
        elif _is_section(option):
            fields = (field for name, field in option.model_fields.items() if key in (name, field.alias))
            yield from ((field.annotation, Future in field.metadata) for field in fields)


def _options(annotation: Any) -> Iterator[Any]:
    """The plain types inside unions, lists and annotations."""
    if get_origin(annotation) is Annotated:
        yield from _options(get_args(annotation)[0])
    elif get_origin(annotation) not in (None, dict):
        for inner in get_args(annotation):
            yield from _options(inner)
    else:
        yield annotation


def _is_section(annotation: Any) -> bool:
    return isinstance(annotation, type) and issubclass(annotation, BaseModel)
