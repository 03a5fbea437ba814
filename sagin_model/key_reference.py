"""The manual's page of session keys. `python -m sagin_model.key_reference docs/session-keys.md` writes it."""

import json
import sys

from sagin_model.files.atomic import write_atomically
from sagin_model.files.text import describe_size
from sagin_model.scenario.scenario import PARAMETERS, Scenario, form_label, keys_of
from sagin_model.session.file import FORMAT, SAVED_HISTORY_LIMIT, SESSION_LIMIT_BYTES, VERSION
from sagin_model.session.view import FAMILY_LIMIT, LINE_FAMILY_LIMIT, NAME_LIMIT, PIN_LIMIT, PLOTTED_POINT_LIMIT

_OPENING = f"""\
# Session keys

A session is a UTF-8 JSON file of at most {describe_size(SESSION_LIMIT_BYTES)}.
A missing key takes its default, so `{{}}` is a session. A saved file holds every key, with times resolved and the
element set embedded, and gives the same numbers on any day. Of a satellite's history it keeps the
{SAVED_HISTORY_LIMIT:,} sets nearest the start.

```json
{{"orbit": {{"altitude_km": 600}}, "link": {{"carrier_hz": "20 GHz"}}, "fading.m": 4}}
```

The same dotted keys serve `--set` and `--sweep` on the [command line](command-line.md), and [Python](python.md).
Letter case is free. A number is in the unit that ends its key, unless it is text with a unit of its own (see
[Typing values](input-files.md#typing-values)). An unknown key or a value out of range is refused by name.
"""

_CLOSING = f"""\
## Other keys

| Key | Meaning |
|---|---|
| `format` | Always `"{FORMAT}"`. |
| `version` | The format's version, {VERSION}. Every later release opens it; a newer one is refused. |
| `corrections` | The [corrected results](upgrading.md#corrected-results) that the saving release had. |
| `notes` | Your own text. |
| `measured_doppler` | null, or `name`, `offset_per_pass`, and the lists `time_s` (Unix time) and `frequency_hz`. |

## view

What the window shows. No table of the command line depends on it. A damaged part is left out with a warning, and the
rest of the session opens.

| Key | Meaning |
|---|---|
| `view.ber.axis` | The x axis: `key`, `start`, `stop`, `points` (2 to {PLOTTED_POINT_LIMIT}), `logarithmic`. |
| `view.ber.family` | null, or a `key` and up to {FAMILY_LIMIT} `values`, with a colour for each. |
| `view.ber.line_family` | The same for up to {LINE_FAMILY_LIMIT} values, with a kind of line for each. |
| `view.ber.per_bit` | Draws an axis of `link.snr_db` against each point's Eb/N₀. The key `ebn0_db` sweeps Eb/N₀. |
| `view.ber.references` | Draws the AWGN and perfect-estimate curves. |
| `view.ber.gamma`, `view.ber.printed`, `view.ber.simulated` | Draws that model beside the exact one. |
| `view.pins` | Up to {PIN_LIMIT} pins, each a `name` of up to {NAME_LIMIT} characters and a whole `scenario`. |
| `view.points` | The [simulated points](sessions-and-export.md#simulated-points) of the scenario and of its pins. |
| `view.figures` | Each figure's [size, ranges, names and legend](sessions-and-export.md#what-the-session-keeps). |
| `view.local_time` | Shows local time in place of UTC. |
| `view.screen.cursor_fraction` | The time cursor, from 0 at rise to 1 at set; or across a constellation's window. |
| `view.screen.speed` | Seconds of the pass played in one second. |
| `view.screen.camera` | null, or the globe's `latitude_deg`, `longitude_deg` and `zoom`. |
| `view.screen.pages` | The open tabs. |
| `view.screen.layout` | The layout's name, such as `"Link design"`, and the window's own record of the docks. |

This page is written by `python -m sagin_model.key_reference docs/session-keys.md`.
"""


def key_reference() -> str:
    """Return the page as Markdown."""
    return "\n".join([_OPENING, *map(_section, Scenario.model_fields), _CLOSING])


def _section(name: str) -> str:
    rows = "".join(map(_row, keys_of(name)))
    return f"## {name}\n\n| Key | Default | Allowed | Meaning |\n|---|---|---|---|\n{rows}"


def _row(key: str) -> str:
    parameter, default = PARAMETERS[key], Scenario()[key]
    shown = parameter.show(default) if parameter.numeric and default is not None else json.dumps(default)
    allowed = parameter.allowed + (f"; null is {parameter.empty}" if parameter.empty else "")
    conditions = (*parameter.active, *filter(None, [parameter.also]))
    choices = [value for condition in conditions for value in condition.values if isinstance(value, str)]
    kinds = f" For {' and '.join(f'`{choice}`' for choice in choices)}." if choices else ""
    return f"| `{key}` | {shown} | {allowed} | **{form_label(key)}.** {parameter.help}{kinds} |\n"


if __name__ == "__main__":
    write_atomically(sys.argv[1], key_reference().encode())
