"""The bundle: `pyinstaller --noconfirm pyinstaller.spec` builds dist/sagin-studio/."""

import shutil
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

ROOT = Path(SPECPATH)  # noqa: F821 - PyInstaller defines it
HELPERS = ROOT / ".ci" / "bundle"
sys.path[:0] = [str(ROOT), str(HELPERS)]

from macos import INFO_PLIST  # noqa: E402
from notices import metadata_files, notice_files  # noqa: E402
from pruning import UNUSED_MODULES, prune, strip_symbols  # noqa: E402

from sagin_model.about import NAME, VERSION  # noqa: E402

# PyInstaller converts it for Windows and macOS. On Linux the desktop entry names it.
ICON = None if sys.platform == "linux" else str(ROOT / "resources" / "icon.png")

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "sagin_model/resources"),
        (str(ROOT / "docs"), "sagin_model/docs"),
        *collect_data_files("sigmf"),  # its schemas
        *metadata_files(),
    ],
    # The studies, the Python interface and the pages are imported by name.
    hiddenimports=[*collect_submodules("sagin_model"), *collect_submodules("sagin_gui.plots")],
    hooksconfig={"matplotlib": {"backends": ["Agg", "PDF", "SVG"]}},
    module_collection_mode={"sigmf": "py"},  # under the LGPL, so it stays source that a user can replace
    excludes=UNUSED_MODULES,
    runtime_hooks=[str(HELPERS / "null_streams.py")],
)
prune(analysis)
analysis.datas += notice_files(analysis, Path(workpath))  # noqa: F821 - PyInstaller defines it
archive = PYZ(analysis.pure)


def executable(name: str, console: bool) -> EXE:
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=ICON, upx=False)


# Windows and macOS open a terminal for a console program, so the window gets an executable of its own.
windowed = [] if sys.platform == "linux" else [executable(NAME, console=False)]
# The last executable decides whether a macOS application shows in the Dock.
folder = COLLECT(
    executable("sagin", console=True), *windowed, analysis.binaries, analysis.datas, name="sagin-studio", upx=False
)

# PyInstaller puts all data under _internal; what a person looks for is copied to the top.
top = Path(folder.name)
shutil.copytree(top / "_internal" / "licences", top / "licences")
shutil.copytree(ROOT / "resources" / "examples", top / "examples")
shutil.copy(ROOT / "LICENSE", top)
shutil.copy(ROOT / "CITATION.cff", top)
if sys.platform == "linux":
    strip_symbols(top)
    shutil.copy(ROOT / "resources" / "sagin-studio.desktop", top)
    shutil.copy(ROOT / "resources" / "icon.svg", top / "sagin-studio.svg")
elif sys.platform == "darwin":
    BUNDLE(
        folder, name=f"{NAME}.app", icon=ICON, version=VERSION, bundle_identifier="sagin-studio", info_plist=INFO_PLIST
    )
