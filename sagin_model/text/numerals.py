"""Numbers as they are written around the world: signs, decimal marks and digit grouping."""

import re
import unicodedata

from sagin_model.base.errors import InputError
from sagin_model.text.wording import quoted

_TYPOGRAPHY = str.maketrans(dict.fromkeys("−–—‐‑‒", "-") | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_GROUPED = re.compile(
    r"([1-9]\d{0,2}(?P<mark>[,. '’_])\d{3}(?:(?P=mark)\d{3})*)(?:(?!(?P=mark))[.,](?P<decimals>\d*))?"
)


def plain_characters(text: str) -> str:
    """Undo typography: true minus signs, unbreakable and invisible spaces, full-width digits."""
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_TYPOGRAPHY)


def with_decimal_point(digits: str, decimal_comma: bool) -> str:
    """Return unsigned `digits` such as "1.234,5" as "1234.5".

    Either decimal mark is taken where only one reading is possible. `decimal_comma` says which mark is at home; the
    other one before exactly three digits could also be grouping them, and is refused.
    """
    if grouped := _GROUPED.fullmatch(digits):
        mark, decimals = grouped["mark"], grouped["decimals"]
        whole = grouped[1].replace(mark, "")
        if mark not in ".," or digits.count(mark) > 1 or decimals is not None:
            return f"{whole}.{decimals}" if decimals else whole
        home_mark = "," if decimal_comma else "."
        if mark != home_mark:
            raise InputError(f"{quoted(digits)} is ambiguous: write {whole} or {digits.replace(mark, home_mark)}.")
    if not re.fullmatch(r"[0-9]+([.,][0-9]*)?|[.,][0-9]+", digits):
        raise InputError(f"{quoted(digits)} is not a number.")
    return digits.replace(",", ".")
