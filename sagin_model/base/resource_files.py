"""Where the shipped files are: inside the package in a wheel or bundle, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = _PACKAGE if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent


def resource_path(*parts: str) -> Path:
    return _ROOT.joinpath("resources", *parts)


def manual_path(page: str) -> Path:
    return _ROOT / "docs" / page
