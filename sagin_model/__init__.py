"""Doppler, delay, clock drift and exact bit error rate across a satellite pass.

The names in `__all__` are the Python interface, and are kept in every later release. All submodules are internal.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from sagin_model.about import VERSION

__version__ = VERSION

if TYPE_CHECKING:
    from sagin_model.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        # The interface is loaded on first use, so that each command imports only the physics that it needs.
        may_be_public = name.isidentifier() and not name.startswith("_") and not find_spec(f"{__name__}.{name}")
        if may_be_public or name == "__all__":
            api = import_module("sagin_model.api")
            if name in ("__all__", *api.__all__):
                return getattr(api, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
