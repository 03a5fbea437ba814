"""Session files: JSON that is only ever data."""

import json
import os
import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from pydantic import ValidationError

from sagin_model.base.errors import InputError
from sagin_model.files.atomic import write_atomically
from sagin_model.files.elements.omm import omm_from_element_set
from sagin_model.files.json_depth import is_too_deep
from sagin_model.files.text import decode, read_bytes
from sagin_model.orbit.element_set import ElementSet
from sagin_model.scenario.history import nearest_sets
from sagin_model.scenario.scenario import PARAMETERS, Scenario, suggestion
from sagin_model.scenario.start_time import resolve_times
from sagin_model.session.corrections import CORRECTIONS, correction_notes
from sagin_model.session.figures import FigureChoices
from sagin_model.session.measurement import Measurement, measurement_document, measurement_from_document
from sagin_model.session.points import SimulatedPoints
from sagin_model.session.session import Session
from sagin_model.session.view import Pin, View
from sagin_model.text.times import format_time

FORMAT = "sagin-session"
VERSION = 1
SESSION_LIMIT_BYTES = 64_000_000
SAVED_HISTORY_LIMIT = 1000
_EXTRAS = ("format", "version", "corrections", "notes", "measured_doppler", "view")
_TOP_KEYS = (*Scenario.model_fields, *_EXTRAS)


def read_session(path: str | os.PathLike[str]) -> tuple[Session, tuple[str, ...]]:
    """Return the session in a file, and warnings about corrected results and about view state that was left out."""
    decoded = decode(read_bytes(path, SESSION_LIMIT_BYTES), str(path))
    text = decoded.text
    try:
        session, warnings = parse_session(text, str(path))
        return session, (*decoded.warnings(str(path)), *warnings)
    except InputError as error:
        if looks_like_session(text) or not text.strip():
            raise
        raise InputError(f"{error} If it is an element file, give it with --elements.") from None


def write_session(path: str | os.PathLike[str], session: Session) -> None:
    write_atomically(path, session_bytes(session))


def looks_like_session(text: str) -> bool:
    """Tell a session, even a broken one, from an element file: a JSON object that does not open with element keys."""
    if not text.lstrip().startswith("{"):
        return False
    ours = "|".join(_TOP_KEYS)
    first = re.search(rf"[\"']({ours})[\"'.]|\"(mean_motion|tle1|tle_line1|line1)\"", text[:100_000], re.IGNORECASE)
    return first is None or first[1] is not None


def parse_session(text: str, source: str) -> tuple[Session, tuple[str, ...]]:
    if not text.strip():
        raise InputError(f"{source} is empty. The shortest session is {{}}.")
    try:
        document = _object(json.loads(text, object_pairs_hook=_Object), "A session")
        _check_format(document)
        scenario = _scenario({key: value for key, value in document.items() if key not in _EXTRAS})
        view, warnings = _view(document.get("view"))
        session = Session(scenario, view, _notes(document.get("notes")), _measurement(document.get("measured_doppler")))
    except (json.JSONDecodeError, RecursionError) as error:
        if isinstance(error, RecursionError) or is_too_deep(error):
            raise InputError(f"{source}: the JSON is nested too deeply to be a session.") from None
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{source}, {where}: this is not valid JSON ({_syntax_fault(error)}).") from None
    except ValueError as error:
        raise InputError(f"{source}: {error}") from None
    corrections = document.get("corrections")
    warnings += correction_notes(session, corrections if isinstance(corrections, list) else ())
    return session, tuple(f"{source}: {warning}" for warning in warnings)


def session_bytes(session: Session) -> bytes:
    """Return the file's content: every key, with times resolved and the element set embedded."""
    view = session.view.model_dump(mode="json", exclude={"pins", "points"})
    view["pins"] = [{"name": pin.name, "scenario": _scenario_document(pin.scenario)} for pin in session.view.pins]
    view["points"] = [
        points.model_dump(mode="json", exclude={"scenario"}) | {"scenario": _scenario_document(points.scenario)}
        for points in session.view.points
    ]
    document = {
        "format": FORMAT,
        "version": VERSION,
        "corrections": list(CORRECTIONS),
        **_scenario_document(session.scenario),
    }
    measured = measurement_document(session.measurement) if session.measurement else None
    document |= {"notes": session.notes, "view": view, "measured_doppler": measured}
    # A lone surrogate in a name becomes its own JSON escape.
    return (json.dumps(document, indent=2, ensure_ascii=False) + "\n").encode(errors="backslashreplace")


def validation_message(error: ValidationError) -> str:
    """Return the first fault of a view model in plain words."""
    fault = error.errors()[0]
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    return f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}.".removeprefix(": ")


class _Object(dict[str, Any]):
    """A JSON object with its keys in lower case, which remembers any that stood twice."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__()
        self.repeated: list[str] = []
        for key, value in pairs:
            key = key.strip().lower()
            if key in self and self[key] != value:
                self.repeated.append(key)
            self[key] = value


def _object(value: object, name: str) -> dict[str, Any]:
    if not isinstance(value, _Object):
        raise InputError(f"{name} must be a JSON object, {{...}}.")
    if value.repeated:
        raise InputError(f"{name} gives the key {value.repeated[0]} twice, with different values.")
    return value


def _syntax_fault(error: json.JSONDecodeError) -> str:
    """Name the usual slips of editing by hand, for which the parser only says what it expected."""
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if before.endswith(",") and after.startswith(("}", "]")):
        return "no comma may stand before a closing bracket"
    if after.startswith(("//", "/*", "#")):
        return 'comments are not allowed; use the key "notes"'
    if after.startswith(tuple("'“”‘’„")):
        return 'text goes in straight double quotes, "like this"'
    return error.msg


def _check_format(document: Mapping[str, Any]) -> None:
    if str(document.get("format", FORMAT)).strip().lower() != FORMAT:
        raise InputError(f"format: it is {str(document['format'])[:40]!r}, and a session's is {FORMAT!r}.")
    version = str(document.get("version", VERSION)).strip()
    if not re.fullmatch(r"[1-9][0-9]{0,8}(\.0*)?", version):
        raise InputError(f"version: {version[:40]!r} is no format version; this release writes version {VERSION}.")
    if float(version) > VERSION:
        raise InputError(
            f"version: the session is of format version {version}, newer than the version {VERSION} that this release "
            "reads. Update SAGIN Studio to open it."
        )


def _scenario(document: Mapping[str, Any]) -> Scenario:
    values: dict[str, object] = {}
    for section, content in document.items():
        if "." in section:
            entries = {section: content}
        elif section not in Scenario.model_fields:
            raise InputError(f"{section[:80]}: unknown key.{suggestion(section, [*_TOP_KEYS, *PARAMETERS])}")
        else:
            members = {} if content is None else _object(content, section)
            entries = {f"{section}.{name}": value for name, value in members.items()}
        if twice := entries.keys() & values.keys():
            raise InputError(f"{twice.pop()} is given twice.")
        values |= entries
    if (values.get("orbit.omm") is not None or values.get("orbit.history")) and "orbit.kind" not in values:
        raise InputError('orbit.omm is given without orbit.kind. Add "kind": "elements" to fly it.')
    return Scenario().with_values(values)


def _scenario_document(scenario: Scenario) -> dict[str, dict[str, object]]:
    resolved, _ = resolve_times(scenario)
    if (history := resolved.orbit.history) and (start := resolved.window.start):
        resolved = resolved.with_values({"orbit.history": nearest_sets(history, start, SAVED_HISTORY_LIMIT)})
    return {name: {key: _json_value(value) for key, value in section} for name, section in resolved}


def _json_value(value: object) -> object:
    if isinstance(value, tuple):
        return list(map(_json_value, value))
    if isinstance(value, ElementSet):
        return omm_from_element_set(value)
    return format_time(value) if isinstance(value, datetime) else value


def _notes(value: object) -> str:
    if not isinstance(value, str | None):
        raise InputError("notes must be text in quotes.")
    return value or ""


def _measurement(value: object) -> Measurement | None:
    return None if value is None else measurement_from_document(_object(value, "measured_doppler"))


def _view(value: object) -> tuple[View, list[str]]:
    """Keep every part of the view that is sound; damage there must not cost the scenario."""
    if not isinstance(value, dict):
        return View(), [] if value is None else ["view is damaged and was left out."]
    kept: dict[str, Any] = {}
    warnings = []
    for name, key, change in _view_parts(value):
        try:
            candidate = _with_part(kept, key, change)
            View.model_validate(candidate)
            kept = candidate
        except ValueError as error:
            cause = validation_message(error) if isinstance(error, ValidationError) else error
            warnings.append(f"{name[:80]} is damaged and was left out: {cause}")
    return View.model_validate(kept), warnings[:10]


def _view_parts(view: Mapping[str, Any]) -> list[tuple[str, str, Any]]:
    """Return each part's name for messages, the key of the view that it belongs to, and its content."""
    parts: list[tuple[str, str, Any]] = []
    for key, content in view.items():
        if key in _VIEW_LISTS and isinstance(content, list):
            parts += [(f"view.{key}.{number}", key, [each]) for number, each in enumerate(content[:100], 1)]
        elif isinstance(content, dict):  # sorted, so that the axis is in place before the family is checked against it
            parts += [(f"view.{key}.{name}", key, {name: content[name]}) for name in sorted(content)]
        else:
            parts.append((f"view.{key}", key, content))
    return parts[:200]


def _pin(value: object) -> Pin:
    pin = _object(value, "A pin")
    return Pin(name=pin.get("name", ""), scenario=_own_scenario(pin))


def _points(value: object) -> SimulatedPoints:
    content = _object(value, "A set of simulated points")
    points = SimulatedPoints.model_validate(content | {"scenario": _own_scenario(content)})
    # The release that saved them could not say whether they depend on a key that it did not have.
    saved = {f"{name}.{key}" for name, keys in content["scenario"].items() if isinstance(keys, dict) for key in keys}
    return points.model_copy(update={"depends_on": tuple(sorted({*points.depends_on, *PARAMETERS.keys() - saved}))})


def _own_scenario(holder: Mapping[str, Any]) -> Scenario:
    return resolve_times(_scenario(_object(holder.get("scenario"), "Its scenario")))[0]


_VIEW_LISTS: dict[str, Callable[[object], object]] = {
    "pins": _pin,
    "points": _points,
    "figures": FigureChoices.model_validate,
}


def _with_part(kept: dict[str, Any], key: str, change: Any) -> dict[str, Any]:
    if key in _VIEW_LISTS and isinstance(change, list):
        return kept | {key: [*kept.get(key, []), _VIEW_LISTS[key](change[0])]}
    return kept | {key: kept.get(key, {}) | change if isinstance(change, dict) else change}
