"""What the bundle's folder holds."""

import ast
import plistlib
import re
import sys
from pathlib import Path

import pytest
from bundle.macos import INFO_PLIST
from bundle.pruning import UNUSED_MODULES
from PySide6 import __version__ as pyside_version
from PySide6.QtCore import qVersion

CHECKOUT = Path(__file__).resolve().parents[1]
# What gives each component away in a binary, and the heading of its notice.
INSIDE_QT = {
    b"PCRE2": "PCRE2",
    b"HB_SHAPER_LIST": "HarfBuzz",
    b"libpng version": "LibPNG",
    b"md4c": "MD4C",
    b"VmaBlockMetadata": "Vulkan Memory Allocator",
    b"publicsuffix": "The Public Suffix List",
    b"FT_Outline": "Freetype",
    b"xdg_wm_base": "Wayland XDG Shell",
    b"Independent JPEG Group": "LibJPEG",
    b"libjpeg-turbo": "LibJPEG",
    b"SQLite format": "SQLite",
}
MODULES_WITH_NOTICES = {
    "Core",
    "DBus",
    "Gui",
    "Network",
    "OpenGL",
    "OpenGLWidgets",
    "WaylandClient",
    "Widgets",
    "XcbQpa",
}


def test_size(program, capsys):
    size_mb = sum(path.lstat().st_size for path in program.parent.rglob("*")) / 1e6
    with capsys.disabled():
        print(f" {size_mb:.0f} MB ", end="")
    assert size_mb < 250


def test_resources_and_manual(program):
    shipped = [path for folder in ("resources", "docs") for path in (CHECKOUT / folder).rglob("*.*")]
    package = program.parent / "_internal" / "sagin_model"
    assert not [path for path in shipped if not (package / path.relative_to(CHECKOUT)).exists()]


@pytest.mark.parametrize(
    "pattern",
    [
        "LICENSE",
        "CITATION.cff",
        "licences/Python/LICENSE.txt",
        "licences/Qt/LGPL-3.0.txt",
        "licences/numpy-*/LICENSE*",
        "licences/[Ss]ig[Mm][Ff]-*/METADATA",
        "licences/jsonschema-*/COPYING",
        "_internal/sigmf/sigmffile.py",
        "_internal/[Pp]y[Ss]ide6_[Ee]ssentials-*.dist-info/METADATA",
        "sagin-studio.desktop" if sys.platform == "linux" else "SAGIN Studio*",
    ],
)
def test_shipped(program, pattern):
    assert any(program.parent.glob(pattern))


def test_what_qt_contains_has_its_notice(program):
    notices = (program.parent / "licences" / "Qt" / "THIRD-PARTY.txt").read_text("utf-8")
    files = [path for path in (program.parent / "_internal" / "PySide6").rglob("*") if path.is_file()]
    modules = {match[1] for path in files if (match := re.match(r"(?:lib)?Qt6?([A-Z]\w+)", path.name))}
    assert "Core" in modules and modules <= MODULES_WITH_NOTICES
    found = {name for content in map(Path.read_bytes, files) for mark, name in INSIDE_QT.items() if mark in content}
    assert found >= {"PCRE2", "HarfBuzz", "LibPNG"}
    assert not [name for name in found if f"\n== {name}".lower() not in notices.lower()]


def test_the_source_of_qt_is_named_by_its_exact_version(program):
    source = (program.parent / "licences" / "Qt" / "SOURCE.txt").read_text("utf-8")
    assert f"qtbase.git, tag v{qVersion()}\n" in source and f"pyside-setup.git, tag v{pyside_version}\n" in source


def test_finder_is_told_of_sessions_and_element_files():
    kinds = plistlib.loads(plistlib.dumps(INFO_PLIST))["CFBundleDocumentTypes"]
    assert {suffix for kind in kinds for suffix in kind["CFBundleTypeExtensions"]} >= {"json", "tle"}


def test_nothing_left_out_is_imported():
    """An import inside a rarely used function would fail only in a user's hands."""
    imported = set()
    for path in CHECKOUT.glob("sagin_*/**/*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {f"{alias.name}." for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported |= {f"{node.module}.{alias.name}." for alias in node.names}
    assert not [name for name in imported if name.startswith(tuple(f"{module}." for module in UNUSED_MODULES))]
