"""What the sections of a scenario have in common."""

from dataclasses import replace
from functools import cache
from typing import Any, ClassVar

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from sagin_model.base.watching import Watchable
from sagin_model.scenario.parameter import Parameter

ELEVATIONS_DEG = (-12, 90)  # the horizon of the highest terminal lies 10° down


class Section(BaseModel, Watchable):
    """A frozen group of parameters, each annotated with its `Parameter`. `title` heads the group in the form.

    A section that `has_twin` shares its parameters with another, so outside the form their labels begin with its title.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")
    title: ClassVar[str]
    has_twin: ClassVar[bool] = False

    @classmethod
    @cache
    def parameters(cls) -> dict[str, Parameter]:
        return {name: field.metadata[-1] for name, field in cls.model_fields.items()}

    @classmethod
    def parameters_by_key(cls, section: str) -> dict[str, Parameter]:
        """Return the parameters of the section of this name. A condition on a key with no dot is on its own section."""

        def placed(parameter: Parameter) -> Parameter:
            active = tuple(
                each if "." in each.key else replace(each, key=f"{section}.{each.key}") for each in parameter.active
            )
            label = f"{cls.title} {parameter.label.lower()}" if cls.has_twin else parameter.label
            return replace(parameter, active=active, label=label)

        return {f"{section}.{name}": placed(parameter) for name, parameter in cls.parameters().items()}

    @field_validator("*", mode="before")
    @classmethod
    def _read(cls, value: object, info: ValidationInfo) -> Any:
        return cls.parameters()[str(info.field_name)].read(value)
