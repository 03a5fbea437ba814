"""The fields of a frozen dataclass that may be arrays, found from its annotations so that nobody has to list them.

A field annotated `Floats` may be an array. One annotated `bool`, `int` or `str` is a setting, which all the elements
share. A field that is a dataclass is searched in turn. Any other annotation is refused, so no field can be overlooked.
"""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, TypeVar, get_type_hints

from sagin_model.base.arrays import Floats

Record = TypeVar("Record")


def array_fields(record: Any) -> dict[str, Floats]:
    """Return every field that may be an array, by name. That of a nested field is dotted, as in `channel.m`.

    >>> from dataclasses import make_dataclass
    >>> Tone = make_dataclass("Tone", [("name", str), ("frequency_hz", Floats)])
    >>> array_fields(Tone("A", 440.0))
    {'frequency_hz': 440.0}
    """
    arrays, nested = _array_and_nested_names(record.__class__)
    found = {name: getattr(record, name) for name in arrays}
    for name in nested:
        found |= {f"{name}.{inner}": value for inner, value in array_fields(getattr(record, name)).items()}
    return found


def map_array_fields(record: Record, change: Callable[[Any], Floats]) -> Record:
    """Return a copy in which `change` has been applied to every field that may be an array."""
    record_type: type = type(record)
    arrays, nested = _array_and_nested_names(record_type)
    values = dict(vars(record))
    for name in arrays:
        values[name] = change(values[name])
    for name in nested:
        values[name] = map_array_fields(values[name], change)
    return record_type(**values)


@cache
def _array_and_nested_names(record_type: Any) -> tuple[list[str], list[str]]:
    annotations, arrays, nested = get_type_hints(record_type), [], []
    for name in (field.name for field in fields(record_type)):
        if annotations[name] == Floats:
            arrays.append(name)
        elif is_dataclass(annotations[name]):
            nested.append(name)
        elif annotations[name] not in (bool, int, str):
            raise TypeError(f"Annotate {record_type.__name__}.{name} as Floats, bool, int, str or a dataclass.")
    return arrays, nested
