"""From a command's session, --set, --elements and --satellite to one scenario."""

import re
from argparse import Namespace
from dataclasses import replace

from sagin_model.base.errors import InputError
from sagin_model.base.work import Progress
from sagin_model.cli.console import warn
from sagin_model.scenario.scenario import PARAMETERS, known_key, unused_reason
from sagin_model.scenario.start_time import (
    Histories,
    history_notes,
    resolve_times,
    satellite_values,
    sets_at,
    with_start_for,
)
from sagin_model.session.file import read_session
from sagin_model.session.session import Session
from sagin_model.studies.engine.inputs import Inputs


def load_inputs(options: Namespace, progress: Progress, many_satellites: bool = False) -> Inputs:
    session = Session()
    if options.session is not None:
        session, warnings = read_session(options.session)
        warn(warnings)
    settings = dict(map(_setting, options.set))
    histories = _histories(options, progress)
    if len(histories) > 1 and not many_satellites:
        raise InputError(
            f"{options.elements} holds {len(histories)} satellites. Choose one with --satellite NAME or NUMBER."
        )
    flown = satellite_values(*histories[0]) if histories else {}
    if clash := flown.keys() & settings.keys():
        raise InputError(f"--elements gives the orbit, so --set {clash.pop()} cannot go with it.")
    scenario = session.scenario.with_values(settings | flown)
    # A file of many satellites may be the constellation, which the command sets later.
    judged = [key for key in settings if not (many_satellites and histories and key.startswith("constellation."))]
    warn(f"{key} has no effect, because {reason}." for key in judged if (reason := unused_reason(scenario, key)))
    scenario, notes = with_start_for(scenario, histories) if histories else resolve_times(scenario)
    warn([*notes, *(history_notes(scenario) if len(histories) == 1 else ())])
    element_sets = sets_at(histories, scenario["window.start"])
    return Inputs(replace(session, scenario=scenario), element_sets, frozenset(settings))


def _setting(text: str) -> tuple[str, object]:
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"--set {text}: write KEY=VALUE, as in --set fading.m=4.")
    key = known_key(key)
    if PARAMETERS[key].kind == "members" and not re.fullmatch(r"(?is)\s*(|null|none|\[\s*[\]{\"].*)\s*", value):
        from sagin_model.files.elements.reader import read_elements

        catalog = read_elements(value)
        warn(catalog.warnings)
        return key, catalog.element_sets
    if (
        PARAMETERS[key].kind != "pattern"
        or value.strip().lower() in ("", "null", "none")
        or re.match(r"\s*\[\[|.*\n", value)
    ):
        return key, value
    from sagin_model.files.antenna.reader import read_pattern

    pattern, warnings = read_pattern(value)
    warn(warnings)
    return key, pattern


def _histories(options: Namespace, progress: Progress) -> Histories:
    if options.elements is None:
        if options.satellite is not None:
            raise InputError("--satellite chooses from an element file; give --elements FILE too.")
        return ()
    from sagin_model.files.elements.reader import read_elements

    catalog = read_elements(options.elements, progress)
    warn(catalog.warnings)
    wanted = catalog.element_sets if options.satellite is None else [catalog.find(options.satellite)]
    return list(map(catalog.history, wanted))
