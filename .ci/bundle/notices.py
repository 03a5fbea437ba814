"""The licence texts of everything in the bundle, and the metadata that the About box reads."""

import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib.metadata import distribution, packages_distributions, requires
from pathlib import Path

from packaging.requirements import Requirement
from PyInstaller.building.build_main import Analysis
from PySide6.QtCore import qVersion

_HERE = Path(__file__).parent
_PROJECT = "sagin-studio"
_LICENCE_NAME = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_WITHOUT_TEXT = {"pyside6_essentials", "shiboken6"}  # their wheels hold none; licences/Qt stands in
_TEXT_IN_METADATA = {"sigmf"}


def metadata_files() -> Iterator[tuple[str, str]]:
    """Yield each direct dependency's METADATA alone: the files beside it can name the builder's folders."""
    for requirement in map(Requirement, requires(_PROJECT) or ()):
        if not requirement.marker or requirement.marker.evaluate({"extra": ""}):
            file = next(file for file in distribution(requirement.name).files or () if file.name == "METADATA")
            yield str(file.locate()), str(file.parent)


def notice_files(analysis: Analysis, scratch: Path) -> list[tuple[str, str, str]]:
    """Return PyInstaller's entries for the folder licences/, from what the analysis has really collected."""
    (qt_source := scratch / "qt-source.txt").write_text(_qt_source(), "utf-8")
    texts = {
        "Qt/SOURCE.txt": qt_source,
        "SAGIN-Studio/LICENSE": _HERE.parents[1] / "LICENSE",
        "Python/LICENSE.txt": _python_licence(),
        **{path.relative_to(_HERE / "licences").as_posix(): path for path in _HERE.glob("licences/**/*.txt")},
        **dict(_package_licences(analysis)),
        **dict(_system_licences(analysis)),
    }
    return [(str(Path("licences", name)), str(path), "DATA") for name, path in texts.items()]


def _qt_source() -> str:
    """Say where the source of exactly this Qt is. The wheel's bill of materials, if it has one, names the commit."""
    qt, package = qVersion(), distribution("PySide6-Essentials")
    bills = "".join(file.read_text("utf-8") for file in package.files or () if file.suffix == ".spdx")
    commit = re.search(r"spdxdocs/qtbase-([0-9a-f]{7,})\b", bills)
    return (
        f"Qt {qt} (its module qtbase{f', built from commit {commit[1]}' if commit else ''})\n"
        f"    https://download.qt.io/archive/qt/{qt.rpartition('.')[0]}/{qt}/submodules/\n"
        f"    https://code.qt.io/qt/qtbase.git, tag v{qt}\n\n"
        f"PySide6 and Shiboken {package.version}\n"
        f"    https://download.qt.io/official_releases/QtForPython/pyside6/PySide6-{package.version}-src/\n"
        f"    https://code.qt.io/pyside/pyside-setup.git, tag v{package.version}\n"
    )


def _python_licence() -> Path:
    folders = (sysconfig.get_path("stdlib"), sys.base_prefix)  # the second on Windows
    return next(path for folder in folders if (path := Path(folder, "LICENSE.txt")).is_file())


def _package_licences(analysis: Analysis) -> Iterator[tuple[str, Path]]:
    owners = packages_distributions()
    modules = {name.partition(".")[0] for name, *_ in analysis.pure}
    modules |= {Path(name).parts[0] for name, *_ in analysis.datas if name.endswith(".py")}  # kept as source
    names = {name for module in modules for name in owners.get(module, ())} | {"pyinstaller"}  # for its bootloader
    for name in sorted(names - {_PROJECT}):
        package = distribution(name)
        files = [
            file
            for file in package.files or ()
            if file.parts[0].endswith(".dist-info")
            and (
                _LICENCE_NAME.search(file.as_posix()) or (name.lower() in _TEXT_IN_METADATA and file.name == "METADATA")
            )
        ]
        if not files and name.lower() not in _WITHOUT_TEXT:
            raise SystemExit(f"{name} is in the bundle, but its licence text was not found.")
        for file in files:
            inside = "/".join(file.parts[1:]).removeprefix("licenses/")
            yield f"{name}-{package.version}/{inside}", Path(str(file.locate()))


def _system_licences(analysis: Analysis) -> Iterator[tuple[str, Path]]:
    """Yield the copyright file of each library taken from a Debian or Ubuntu system."""
    for _, source, kind in analysis.binaries:
        if kind != "BINARY" or not source.startswith(("/lib", "/usr/lib")):
            continue
        if not shutil.which("dpkg-query"):
            print(f"warning: add the licence of {source} by hand", file=sys.stderr)
            continue
        query = ["dpkg-query", "--search", f"*/{Path(source).parent.name}/{Path(source).name}"]
        package = subprocess.run(query, capture_output=True, text=True, check=True).stdout.partition(":")[0]
        yield f"{package}/copyright", Path("/usr/share/doc", package, "copyright")
