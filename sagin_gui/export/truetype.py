"""A TrueType copy of some letters of a font that has PostScript (CFF) outlines, as Noto Sans CJK does.

matplotlib embeds every font in a PDF as if it were TrueType, and a strict reader such as Ghostscript then draws
nothing. Its other way, Type 3, is one that journals refuse.
"""

import io
from collections.abc import Iterable

from fontTools import subset
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTFont

_CURVE_TOLERANCE_EM = 0.001
_POSTSCRIPT_TABLES = ("CFF ", "CFF2")
# Of the rest, some describe the old outlines and none is needed to set a line of text.
_KEPT_TABLES = {"GlyphOrder", "head", "hhea", "hmtx", "OS/2", "cmap", "GDEF", "GSUB", "GPOS"}


def has_postscript_outlines(path: str, face_index: int) -> bool:
    with TTFont(path, fontNumber=face_index, lazy=True) as font:
        return any(table in font for table in _POSTSCRIPT_TABLES)


def truetype_copy(path: str, face_index: int, characters: Iterable[int], family: str, style: str) -> bytes:
    """Return a font file with these characters alone, under a name of its own."""
    with TTFont(path, fontNumber=face_index, lazy=True, recalcTimestamp=False) as font:
        subsetter = subset.Subsetter(subset.Options(notdef_outline=True))
        subsetter.populate(unicodes=characters)
        subsetter.subset(font)
        outlines, glyphs = font.getGlyphSet(), {}
        for name in font.getGlyphOrder():
            pen = TTGlyphPen(None)
            # TrueType has quadratic curves in place of cubic ones, and runs round them the other way.
            outlines[name].draw(Cu2QuPen(pen, _CURVE_TOLERANCE_EM * font["head"].unitsPerEm, reverse_direction=True))
            glyphs[name] = pen.glyph()
        advances = {name: font["hmtx"][name][0] for name in glyphs}
        for table in set(font.keys()) - _KEPT_TABLES:
            del font[table]
        font.sfntVersion, font["head"].glyphDataFormat = "\0\1\0\0", 0
        builder = FontBuilder(font=font)
        builder.isTTF = True
        builder.setupGlyf(glyphs)
        builder.setupHorizontalMetrics({name: (advances[name], getattr(glyphs[name], "xMin", 0)) for name in glyphs})
        builder.setupMaxp()
        builder.setupPost(keepGlyphNames=False)
        builder.setupNameTable({"familyName": family, "styleName": style, "psName": f"{family}-{style}"})
        stream = io.BytesIO()
        font.save(stream)
    return stream.getvalue()
