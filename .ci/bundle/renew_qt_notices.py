"""Write licences/Qt/THIRD-PARTY.txt from Qt's own records: `python renew_qt_notices.py FOLDER_OF_QTBASE_SOURCE`.

Qt's wheels hold no notices, so they cannot be collected when the bundle is built. All of Qt in the bundle is qtbase.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_OUTPUT = Path(__file__).parent / "licences" / "Qt" / "THIRD-PARTY.txt"
_MODULES = {"qtcore", "qtdbus", "qtgui", "qtnetwork", "qtopengl", "qtwidgets", "qtwaylandcompositor"}
# These are for Android, for WebAssembly, and for the JPEG plug-in that is left out.
_NOT_BUNDLED = {"android-gradle-wrapper", "android-native-style", "dejayvu", "libjpeg"}
_INTRODUCTION = """Notices of the third-party code in Qt

These are taken from the source of qtbase {version}. They cover Linux, Windows and macOS, so a bundle for one system
holds only some of this code. Where there is a choice of licences, the one that is not the GPL is taken.

Portions of this software are copyright The FreeType Project (https://freetype.org). All rights reserved.
"""


def notices(source: Path) -> str:
    (version,) = re.findall(r'set\(QT_REPO_MODULE_VERSION "(.+)"\)', (source / ".cmake.conf").read_text("utf-8"))
    sections, texts = [_INTRODUCTION.format(version=version)], {}
    for folder, record in sorted(_records(source), key=lambda found: found[1]["Name"].lower()):
        numbers = [texts.setdefault(_read(path), len(texts) + 1) for path in _licence_files(source, folder, record)]
        holders = _read(folder / record["CopyrightFile"]) if "CopyrightFile" in record else record["Copyright"]
        lines = [holders] if isinstance(holders, str) else holders
        licence = f"Licence: {record['LicenseId']} (text {', '.join(map(str, numbers))} below)"
        sections.append("\n".join([f"== {record['Name']}", *lines, licence, ""]))
    return "\n".join([*sections, *(f"==== Text {number}\n\n{text}\n" for text, number in texts.items())])


def _records(source: Path) -> Iterator[tuple[Path, dict[str, Any]]]:
    for path in sorted(source.glob("src/**/qt_attribution.json")):
        content = json.loads(path.read_text("utf-8"), strict=False)
        for record in content if isinstance(content, list) else [content]:
            if record["QDocModule"] in _MODULES and record["Id"] not in _NOT_BUNDLED:
                yield path.parent, record


def _licence_files(source: Path, folder: Path, record: dict[str, Any]) -> list[Path]:
    if names := record.get("LicenseFiles") or record.get("LicenseFile"):
        return [folder / name for name in ([names] if isinstance(names, str) else names)]
    return [source / "LICENSES" / f"{name}.txt" for name in re.split(" AND | OR ", record["LicenseId"])]


def _read(path: Path) -> str:
    return path.read_text("utf-8").strip("\n")


if __name__ == "__main__":
    _OUTPUT.write_text(notices(Path(sys.argv[1])), "utf-8")
