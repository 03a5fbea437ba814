"""The base of every part of a session's view."""

from pydantic import BaseModel, ConfigDict

NAME_LIMIT = 200


class State(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)
