"""Fonts for printed figures, with the system's own for names in other scripts."""

import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory

from matplotlib import font_manager

_SERIF, _SANS = "STIXGeneral", "DejaVu Sans"  # matplotlib ships both; STIX matches the Times of IEEE journals
_WEIGHTS = {"Regular": "normal", "Bold": "bold"}


@contextmanager
def font_families(texts: Iterable[str], serif: bool) -> Iterator[list[str]]:
    """Give the families to try, in order, so that every character that the system can draw is drawn."""
    families = [_SERIF, _SANS] if serif else [_SANS, _SERIF]
    missing = frozenset(ord(letter) for text in texts for letter in text if letter.isprintable())
    for family in families:
        missing -= _characters(family)
    with ExitStack() as cleanup:
        for family in _system_families() if missing else ():
            if found := missing & _characters(family):
                families.append(cleanup.enter_context(_fit_for_pdf(family, found)))
                missing -= found
            if not missing:
                break
        yield families


@contextmanager
def _fit_for_pdf(family: str, characters: frozenset[int]) -> Iterator[str]:
    """Give a family with TrueType outlines for these characters: the same one, or a copy that matplotlib is lent."""
    name, files = _truetype_copies(family, characters)
    if not files:
        yield family
        return
    manager = font_manager.fontManager
    # On Windows a file cannot be removed while matplotlib has it open.
    with TemporaryDirectory(prefix="sagin-font-", ignore_cleanup_errors=True) as folder:
        try:
            for style, content in files.items():
                Path(folder, f"{style}.ttf").write_bytes(content)
                manager.addfont(Path(folder, f"{style}.ttf"))
            yield name
        finally:
            manager.ttflist[:] = [font for font in manager.ttflist if not font.fname.startswith(folder)]


@lru_cache(16)  # an export draws the same names in many figures
def _truetype_copies(family: str, characters: frozenset[int]) -> tuple[str, dict[str, bytes]]:
    """Return the name of the copy and its file for each style, or no files if the family needs none."""
    from sagin_gui.export.truetype import has_postscript_outlines, truetype_copy  # few figures need fontTools here

    faces = {style: _face(family, weight) for style, weight in _WEIGHTS.items()}
    if not any(has_postscript_outlines(*face) for face in faces.values()):
        return family, {}
    if faces["Bold"] == faces["Regular"]:
        del faces["Bold"]
    # matplotlib remembers a font by its name, so other letters need another name.
    name = f"{re.sub('[^A-Za-z0-9]', '', family)}{zlib.crc32(repr((family, sorted(characters))).encode()):08x}"
    return name, {style: truetype_copy(*face, characters, name, style) for style, face in faces.items()}


def _face(family: str, weight: str) -> tuple[str, int]:
    """Return the file, and which of its fonts is meant. Before version 3.11 matplotlib reads only the first."""
    path = font_manager.findfont(font_manager.FontProperties(family=[family], weight=weight))
    return str(path), getattr(path, "face_index", 0)


def _system_families() -> list[str]:
    regular = (font for font in font_manager.fontManager.ttflist if font.style == "normal" and font.weight == 400)
    # "Last Resort" has a box for every character, and colour emoji cannot be embedded.
    return sorted({font.name for font in regular if "Last Resort" not in font.name and "Emoji" not in font.name})


@cache
def _characters(family: str) -> frozenset[int]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        return frozenset(font_manager.get_font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
