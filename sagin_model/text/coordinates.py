"""Latitudes and longitudes as people write them: in degrees, or as a Maidenhead locator."""

import re
from contextlib import suppress
from fractions import Fraction
from string import ascii_lowercase, digits

from sagin_model.base.errors import InputError
from sagin_model.text.numerals import plain_characters
from sagin_model.text.wording import quoted

_LONGEST_TEXT = 100
_MARKS = str.maketrans(dict.fromkeys("º˚", "°") | dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"'))
_WORDS = (
    (r"(?<![a-z])(?:(n)orth|(s)outh|(e)ast|(w)est)\b", r"\1\2\3\4"),
    (r"(?<=\d) ?d ?(\d+) ?m ?([\d.,]+) ?s", "°\\1'\\2\""),  # 50d54m30s, where "s" is not south
    (r"deg(?:rees?)?|(?<=\d)d", "°"),
    (r"min(?:utes?)?|(?<=\d)m", "'"),
    (r"sec(?:onds?)?|''", '"'),
)
_NUMBER = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
_ANGLE = (
    rf"(?P<before>[nsew]?) ?(?P<sign>[-+]?) ?(?P<degrees>{_NUMBER}(?:e[-+]?\d{{1,3}})?)"
    rf"""(?:(?: ?[°:] ?| )(?P<minutes>{_NUMBER})(?:(?: ?[':] ?| )(?P<seconds>{_NUMBER}) ?"?| ?'?)| ?°?)"""
    r" ?(?P<after>[nsew]?)"
)
_LABELLED = (
    r"(?P<label>lat|lon|lng)[a-z]*[ :=]+(?P<first>.+?)[,; ]+(?!(?P=label))l(?:at|on|ng)[a-z]*[ :=]+(?P<second>.+)"
)
_CLEAR_SEPARATORS = ("[;/]", ", ")
# Each pair of a locator divides the square before it: the longitude comes first, and counts from 180° W and 90° S.
_LOCATOR_SYMBOLS = (ascii_lowercase[:18], digits, ascii_lowercase[:24], digits, ascii_lowercase[:24])


def parse_latitude(text: str, decimal_comma: bool = False) -> float:
    """Return degrees north. One angle has no thousands, so either decimal mark is read whatever the locale."""
    if centre := locator_centre(text):
        return centre[0]
    degrees = _signed_degrees(text, "latitude", "ns", "50,9N" if decimal_comma else "50.9N")
    if abs(degrees) > 90:
        raise InputError(f"The latitude {quoted(text)} is beyond 90° north or south.")
    return float(degrees)


def parse_longitude(text: str, decimal_comma: bool = False) -> float:
    """Return degrees east, from −180 to 180. Longitudes counted on to 360 are wrapped."""
    if centre := locator_centre(text):
        return centre[1]
    degrees = _signed_degrees(text, "longitude", "ew", "1,4W" if decimal_comma else "1.4W")
    if not -180 <= degrees <= 360:
        raise InputError(f"The longitude {quoted(text)} is outside −180° to 360° east.")
    return float(degrees - 360 if degrees > 180 else degrees)


def parse_place(text: str, decimal_comma: bool = False) -> tuple[float, float]:
    """Return (latitude, longitude) in degrees from a locator or a pair.

    In a pair the latitude is first, unless compass letters say not.
    """
    if centre := locator_centre(text):
        return centre
    pair = _tidy(text).strip("()[] ").removeprefix("geo:")
    if labelled := re.fullmatch(_LABELLED, pair):
        halves = labelled.group("first", "second")
        latitude, longitude = halves if labelled["label"] == "lat" else halves[::-1]
        return parse_latitude(latitude), parse_longitude(longitude)
    # The clearest separator that gives any reading decides, and it must give only one.
    separators = [*_CLEAR_SEPARATORS, r" |(?<=[nsew])|(?=[nsew])"]
    if not (decimal_comma and re.fullmatch(r"[-+]?\d+,\d+", pair)):
        separators.append(",")
    for separator in separators:
        places = set()
        for cut in re.finditer(separator, pair):
            first, second = pair[: cut.start()].strip(), pair[cut.end() :].strip()
            if separator in _CLEAR_SEPARATORS or _written_alike(first, second):
                with suppress(InputError):
                    places.add(_place(first, second))
        if len(places) == 1:
            return places.pop()
        if places:
            raise InputError(f"{quoted(text)} is ambiguous: put a semicolon between the latitude and the longitude.")
    raise InputError(f"{quoted(text)} is not a latitude (up to 90°) and a longitude, such as 50°54′N 1°24′W.")


def locator_centre(text: str) -> tuple[float, float] | None:
    """Return the (latitude, longitude) in the middle of a Maidenhead square, or None if `text` has another shape."""
    locator = "".join(plain_characters(text[:_LONGEST_TEXT]).lower().split())
    if len(text) > _LONGEST_TEXT or not re.fullmatch("[a-z]{2}[0-9]{2}[a-z0-9]*", locator):
        return None
    pairs = [locator[start : start + 2] for start in range(0, len(locator), 2)]
    if len(locator) % 2 or len(pairs) > len(_LOCATOR_SYMBOLS):
        raise InputError(f"{quoted(text)} is not a Maidenhead locator, which has 4, 6, 8 or 10 characters.")
    column, row, squares = 0, 0, 1
    for pair, symbols in zip(pairs, _LOCATOR_SYMBOLS, strict=False):
        if not set(pair) <= set(symbols):
            raise InputError(
                f"{quoted(text)} is not a Maidenhead locator: in place of {pair.upper()} it needs two characters "
                f"from {symbols[0].upper()} to {symbols[-1].upper()}."
            )
        column = column * len(symbols) + symbols.index(pair[0])
        row = row * len(symbols) + symbols.index(pair[1])
        squares *= len(symbols)
    return 90 * (2 * row + 1 - squares) / squares, 180 * (2 * column + 1 - squares) / squares


def _written_alike(first: str, second: str) -> bool:
    """Halves in different styles show that the cut lies inside one angle, as in "50°" and "54′N"."""
    letters = [re.search("^[nsew]|[nsew]$", half) is not None for half in (first, second)]
    if any(letters) or "°" in first:
        return all(letters) or (not any(letters) and "°" in second)
    return len(re.findall(_NUMBER, first)) == len(re.findall(_NUMBER, second))


def _place(first: str, second: str) -> tuple[float, float]:
    if re.search("^[ew]|[ew]$", first):
        first, second = second, first
    return parse_latitude(first), parse_longitude(second)


def _tidy(text: str) -> str:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"{quoted(text)} is too long for coordinates.")
    text = " ".join(plain_characters(text.translate(_MARKS)).lower().split())
    for pattern, replacement in _WORDS:
        text = re.sub(pattern, replacement, text)
    return text


def _signed_degrees(text: str, kind: str, letters: str, example: str) -> Fraction:
    angle = re.fullmatch(_ANGLE, _tidy(text), re.ASCII)
    if angle is None or (angle["before"] and angle["after"]):
        raise InputError(f"{quoted(text)} is not a {kind}. Write it in degrees, such as {example}.")
    letter = angle["before"] or angle["after"]
    if letter not in letters:
        raise InputError(f"{quoted(text)} is not a {kind}, which is marked {' or '.join(letters.upper())}.")
    if letter and angle["sign"] == "-":
        raise InputError(f"The {kind} {quoted(text)} is ambiguous: give a minus sign or a compass letter, not both.")
    fields = [Fraction(field.replace(",", ".")) for field in angle.group("degrees", "minutes", "seconds") if field]
    if any(field >= 60 for field in fields[1:]) or any(field.denominator > 1 for field in fields[:-1]):
        raise InputError(f"{quoted(text)} is not a {kind}: minutes and seconds are under 60, and follow whole numbers.")
    degrees = sum((field / 60**place for place, field in enumerate(fields)), Fraction())
    return -degrees if angle["sign"] == "-" or letter == letters[1] else degrees
