"""Downloaded elements on disk, and CelesTrak's rule: the same data at most once in two hours.

Everything is read from the disk each time, so the rule outlives a restart and holds for every open window.
"""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from sagin_model.base.errors import InputError
from sagin_model.files.atomic import make_folder, write_atomically
from sagin_model.files.celestrak.queries import Query, Refusal
from sagin_model.files.text import read_text
from sagin_model.text.times import format_time, parse_time

HOLD_TIME = timedelta(hours=2)

_NOTE_LIMIT_BYTES = 2**20


@dataclass(frozen=True)
class CachedCopy:
    """An element file from an earlier download."""

    path: Path
    downloaded_utc: datetime


@dataclass(frozen=True)
class Hold:
    """A query may not be sent before `until_utc`. `outcome` says what came of the request that caused this."""

    until_utc: datetime
    outcome: str


class DownloadCache:
    """A folder with, for each query, the last good reply and a note of the last request."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def copy(self, query: Query) -> CachedCopy | None:
        """Return the last good reply, however old."""
        path = self._path(query, ".csv")
        try:
            return CachedCopy(path, datetime.fromtimestamp(path.stat().st_mtime, UTC))
        except (OSError, ValueError, OverflowError):
            return None

    def hold(self, query: Query, now: datetime) -> Hold | None:
        """Return why `query` must wait, or None if it may be sent."""
        holds = [self._read_note(self._path(query, ".asked")), self._read_note(self._server_note(query))]
        # A note from the future was written under a wrong clock, and must not block downloads for years.
        current = [hold for hold in holds if hold and now < hold.until_utc < now + 2 * HOLD_TIME]
        return max(current, key=lambda hold: hold.until_utc, default=None)

    def lock_path(self, query: Query) -> Path:
        """Return the file to lock from checking `hold` until `note_request`, so that two windows cannot both ask."""
        return make_folder(self.folder) / self._path(query, ".lock").name

    def note_request(self, query: Query, now: datetime) -> None:
        """Start the two hours. This comes before sending, so that a request counts even if the program is killed."""
        self._write_note(self._path(query, ".asked"), now, "These data have been asked for already.")

    def forget_request(self, query: Query) -> None:
        """Take back a request that never left this machine."""
        with suppress(OSError):
            self._path(query, ".asked").unlink()

    def note_refusal(self, query: Query, refusal: Refusal, now: datetime) -> None:
        """Remember why a request failed. The cached copy stays."""
        note = self._server_note(query) if refusal.whole_server else self._path(query, ".asked")
        self._write_note(note, now, refusal.message)

    def store(self, query: Query, body: bytes, now: datetime) -> Path:
        """Replace the cached copy with a good reply. The two hours run from its end, as they do for the server."""
        self._write_note(self._path(query, ".asked"), now, "These data were downloaded less than two hours ago.")
        write_atomically(path := self._path(query, ".csv"), body)
        return path

    def _path(self, query: Query, suffix: str) -> Path:
        readable = re.sub(r"[^a-z0-9-]", "", f"{query.key}-{query.value}".lower())[:40]
        return self.folder / f"{readable}-{_digest(query.url)}{suffix}"

    def _server_note(self, query: Query) -> Path:
        return self.folder / f"server-{_digest(query.address)}.asked"

    def _write_note(self, path: Path, now: datetime, outcome: str) -> None:
        make_folder(self.folder)
        write_atomically(path, json.dumps({"asked_utc": format_time(now), "outcome": outcome}).encode())

    def _read_note(self, path: Path) -> Hold | None:
        try:
            note = json.loads(read_text(path, _NOTE_LIMIT_BYTES))
            return Hold(parse_time(note["asked_utc"]) + HOLD_TIME, str(note["outcome"]))
        except (InputError, ValueError, LookupError, TypeError, OverflowError, RecursionError):
            return None


def describe_span(span: timedelta) -> str:
    """Return a rough length of time, such as "5 min", "1 h 20 min" or "3 days"."""
    hours, minutes = divmod(max(1, round(span.total_seconds() / 60)), 60)
    if hours >= 48:
        return f"{hours // 24} days"
    return " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]
