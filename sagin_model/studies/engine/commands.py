"""How a study declares itself as a table command. The command has the name of the study's file."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypeVar

from sagin_model import studies

if TYPE_CHECKING:  # the launcher must make its settings before numpy is loaded
    from sagin_model.base.table import Table

Study = TypeVar("Study", bound=Callable[..., "Table"])
Takes: TypeAlias = Literal["scenario", "inputs", "many satellites", "nothing"]


@dataclass(frozen=True)
class Option:
    """A flag of a command, whose value is given to the study as the argument `keyword`.

    Attributes:
        flag: such as "--step"; or without dashes, for a value that stands alone.
        metavar: what the help calls its value. A flag with neither this nor `choices` is a switch.
        read: turns the typed text into the argument. If the flag is left out, the study's own default holds.
        repeated: it may be given several times, and `read` then gets the list of texts.
    """

    flag: str
    keyword: str
    help: str
    metavar: str = ""
    read: Callable[[Any], object] = lambda text: text
    choices: tuple[str, ...] = ()
    repeated: bool = False


@dataclass(frozen=True)
class Command:
    """A study with its flags. `takes` says what its first argument is.

    That is the "scenario" which the session, `--set` and `--elements` describe, or their whole `Inputs`: "inputs" has
    one satellite, and "many satellites" may have all of a file's. A command that takes "nothing" has no such flags.
    """

    name: str
    summary: str
    study: Callable[..., "Table"]
    options: tuple[Option, ...]
    takes: Takes


_DECLARED: dict[str, Command] = {}


def command(summary: str, *options: Option, takes: Takes = "scenario") -> Callable[[Study], Study]:
    """Declare `study(scenario, **options, progress=...)` as the command of its file."""

    def declare(study: Study) -> Study:
        name = study.__module__.rpartition(".")[2]
        _DECLARED[name] = Command(name, summary, study, options, takes)
        return study

    return declare


def find_command(name: str) -> Command | None:
    """Return the command of this name, if there is one. No other study is imported for it."""
    if name in _study_files():
        import_module(f"{studies.__name__}.{name}")
    return _DECLARED.get(name)


def all_commands() -> list[Command]:
    return list(filter(None, map(find_command, _study_files())))


def _study_files() -> list[str]:
    return sorted(module.name for module in iter_modules(studies.__path__))
