"""Simulated points as a session keeps them, with what they were simulated for."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from sagin_model.base.errors import InputError
from sagin_model.base.table import Table
from sagin_model.base.watching import agree_on
from sagin_model.scenario.scenario import Scenario, known_key
from sagin_model.scenario.sweep_keys import SWEPT_PARAMETERS, read_swept, swept_key
from sagin_model.session.state import State

COUNTED_COLUMNS = ("ber", "ber_low", "ber_high", "errors", "bits")
_Shares = tuple[Annotated[float, Field(ge=0, le=1)] | None, ...]
_Counts = tuple[Annotated[int, Field(ge=0, lt=2**63)], ...]


def _key_or_section(name: str) -> str:
    return name if name in Scenario.model_fields else known_key(name)


class SweptValues(State):
    """Values of a parameter, which may be written in any way that the parameter reads."""

    key: str
    values: tuple[Any, ...]

    @model_validator(mode="before")
    @classmethod
    def _read(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(data.get("values"), list | tuple):
            return data
        key = swept_key(str(data.get("key")))
        if not SWEPT_PARAMETERS[key].can_sweep:
            raise InputError(f"{key} cannot be swept.")
        return data | {"key": key, "values": tuple(read_swept(key, value) for value in data["values"])}


class SimulatedPoints(State):
    """One row for each point of the grid of `sweeps`. They hold for any scenario that agrees on `depends_on`."""

    scenario: Scenario
    depends_on: tuple[Annotated[str, AfterValidator(_key_or_section)], ...]
    sweeps: tuple[SweptValues, ...]
    finished: bool = True
    ber: _Shares
    ber_low: _Shares
    ber_high: _Shares
    errors: _Counts
    bits: _Counts

    @model_validator(mode="after")
    def _check(self) -> Self:
        count = math.prod(len(sweep.values) for sweep in self.sweeps)
        if any(len(getattr(self, name)) != count for name in COUNTED_COLUMNS):
            raise InputError(f"Its sweeps have {count} points, and each column needs as many numbers.")
        if not self.depends_on:
            raise InputError("depends_on names no key.")
        return self

    @classmethod
    def from_table(cls, table: Table, **origin: Any) -> Self:
        columns = {
            name: [None if math.isnan(each) else each for each in table[name].tolist()] for name in COUNTED_COLUMNS
        }
        return cls.model_validate(origin | columns)

    def table(self) -> Table:
        return Table(
            {name: [np.nan if each is None else each for each in getattr(self, name)] for name in COUNTED_COLUMNS}
        )

    def hold_for(self, scenario: Scenario) -> bool:
        return agree_on(self.depends_on, scenario, self.scenario)
