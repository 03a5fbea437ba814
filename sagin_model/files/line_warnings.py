"""Warnings about the lines of one file."""

from sagin_model.base.errors import InputError

_MOST_SHOWN = 20
_MOST_SKIPPED = 100_000


class LineWarnings:
    """Keeps the first few skipped records and the first few doubts, each with its line, and counts the rest."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._skipped: list[tuple[int, str]] = []
        self._doubts: list[tuple[int, str]] = []
        self._skipped_count = 0
        self._doubt_count = 0

    def skip(self, line: int, cause: object) -> None:
        """Note a record that could not be used."""
        self._skipped_count += 1
        if len(self._skipped) < _MOST_SHOWN:
            self._skipped.append((line, str(cause).rstrip(".")))
        elif self._skipped_count > _MOST_SKIPPED:
            raise self.failure("")

    def doubt(self, line: int, text: str) -> None:
        """Note something about a record that is used all the same."""
        self._doubt_count += 1
        if len(self._doubts) < _MOST_SHOWN:
            self._doubts.append((line, text))

    def messages(self) -> tuple[str, ...]:
        """Return the warnings in the order of their lines."""
        notes = [(line, f"{cause}. It was skipped") for line, cause in self._skipped] + self._doubts
        messages = [f"{self.source}, line {line}: {text}." for line, text in sorted(notes)]
        if more := self._skipped_count - len(self._skipped):
            messages.append(f"{self.source}: {more} more records were skipped.")
        if more := self._doubt_count - len(self._doubts):
            messages.append(f"{self.source}: {more} more warnings are not shown.")
        return tuple(messages)

    def failure(self, otherwise: str) -> InputError:
        """Return the error for a file with nothing usable: why its first record was skipped, or else `otherwise`."""
        if not self._skipped:
            return InputError(f"{self.source} {otherwise}")
        line, cause = self._skipped[0]
        others = f" Nor can {self._skipped_count - 1} more of its records be used." if self._skipped_count > 1 else ""
        return InputError(f"{self.source}, line {line}: {cause}.{others}")
