"""Numbers with units, as people type and read them."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import cache

from sagin_model.base.errors import InputError
from sagin_model.text.numerals import plain_characters, with_decimal_point
from sagin_model.text.wording import quoted

_LONGEST_TEXT = 100
_QUANTITY = (
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,]+(?:[ '’_][0-9]{3}[0-9.,]*)*)"
    r"(?:(?:[eE]| ?[x×*·] ?10(?:\^|\*\*))(?P<exponent>[-+]?[0-9]{1,4}))? ?(?P<unit>[^0-9]*[0-9]?)"
)

# Each family gives the size of its units, whose spellings are parted by spaces. Units of one family convert.
_FAMILIES: tuple[dict[str, str], ...] = (
    {"": "1", "%": "1e-2", "k": "1e3", "M": "1e6", "G": "1e9"},
    {"Hz hertz": "1", "mHz": "1e-3", "kHz k": "1e3", "MHz M mhz MHZ Mhz": "1e6", "GHz G": "1e9", "THz": "1e12"},
    {"Bd baud bauds sym/s symbols/s sps Hz hertz": "1", "mHz": "1e-3", "kBd kbaud ksym/s ksps kHz k": "1e3"}
    | {"MBd Mbaud Msym/s Msps MHz M mhz MHZ Mhz": "1e6", "GBd Gbaud Gsym/s Gsps GHz G": "1e9", "TBd THz": "1e12"},
    {"bit": "1", "kbit": "1e3", "Mbit": "1e6", "Gbit": "1e9", "Tbit": "1e12"},
    {"bit/s bps": "1", "kbit/s kbps": "1e3", "Mbit/s Mbps": "1e6", "Gbit/s Gbps": "1e9", "Tbit/s": "1e12"},
    {"s sec secs second seconds": "1", "ms msec": "1e-3", "μs us usec μ u": "1e-6", "ns n": "1e-9", "ps": "1e-12"}
    | {"min mins minute minutes": "60", "h hr hrs hour hours": "3600", "d day days": "86400", "week weeks": "604800"},
    {"m metre metres meter meters": "1", "km kilometre kilometres kilometer kilometers": "1e3", "Mm": "1e6"}
    | {
        "cm": "1e-2",
        "mm": "1e-3",
        "μm um": "1e-6",
        "ft foot feet": "0.3048",
        "in inch inches": "0.0254",
        "mi mile miles": "1609.344",
    }
    | {"nmi NM": "1852"},
    {"m/s mps": "1", "km/s": "1e3", "km/h kmh kph km/hr": "5/18", "kn kt kts knot knots": "463/900"}
    | {"mph": "0.44704", "ft/s": "0.3048"},
    {"deg ° degree degrees": "1", "rad": repr(math.degrees(1))},
    {"g/m3 g/m^3": "1", "kg/m3 kg/m^3": "1e3"},
    {"kg/m2 kg/m^2 mm": "1", "g/m2 g/m^2": "1e-3"},
    {"mm/h mm/hr": "1", "in/h in/hr": "25.4"},
    {"K kelvin °K": "1"},
)
# What to add to a level in another unit, in dB.
_LEVEL_OFFSETS_DB = {
    "dBW": {"dBm": "-30", "dBmW": "-30"},
    "dBi": {"dB": "0", "dBic": "0", "dBd": "2.15"},
    "dBm/Hz": {"dBW/Hz": "30"},
    "dB/K": {"dB": "0", "dBi/K": "0"},
}
_WATTS = {"W": "1", "watt": "1", "watts": "1", "mW": "1e-3", "kW": "1e3", "MW": "1e6"}

_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G", 12: "T"}
_UNSPACED = {"deg": "°", "%": "%"}
_PREFIX_RANGES = {"Hz": (0, 12), "Bd": (0, 12), "bit": (0, 12), "bit/s": (0, 12), "s": (-12, 0), "m": (-6, 3)}


def parse_quantity(text: str, unit: str, decimal_comma: bool = False) -> float:
    """Return the number in `unit` that `text` means. Scaling is exact, so "0.2 ms" is the same float as 2e-4 s."""
    parts = re.fullmatch(_QUANTITY, _tidy(text)) if len(text) <= _LONGEST_TEXT else None
    if parts is None:
        raise InputError(f"{quoted(text)} is not a finite number." if text.strip() else "A number is needed.")
    digits = with_decimal_point(parts["digits"], decimal_comma)
    number = Fraction(f"{parts['sign']}{digits}e{parts['exponent'] or 0}")
    if 0 < abs(number) < 1 and float(number) == 0:
        raise InputError(f"{quoted(text)} is too small a number.")
    try:
        return _convert(number, parts["unit"].replace(" ", ""), plain_characters(unit), text)
    except OverflowError as error:
        raise InputError(f"{quoted(text)} is too large a number.") from error


def parse_optical_thickness(text: str, decimal_comma: bool = False) -> float:
    """Return a plain number as it is, and a loss in decibels as the thickness τ that has it: 10·log e^τ."""
    if text.strip().lower().endswith("db"):
        return parse_quantity(text, "dB", decimal_comma) * math.log(10) / 10
    return parse_quantity(text, "", decimal_comma)


def _tidy(text: str) -> str:
    text = re.sub("(?<=[0-9])(?=[⁻⁺⁰¹²³⁴-⁹])", "^", text.replace("º", "°").replace("˚", "°"))
    text = " ".join(plain_characters(text).split())
    return re.sub(r"^([-+]?)10(?:\^|\*\*)", r"\g<1>1e", text)


def _convert(number: Fraction, typed: str, unit: str, text: str) -> float:
    if not typed:
        return float(number)
    sizes = _sizes(unit)
    offsets_db = _LEVEL_OFFSETS_DB.get(unit, {})
    watts = _WATTS if unit == "dBW" else {}
    known = [*sizes, *offsets_db, *watts]
    # A bare "m" could be milli, mega, metres or minutes: it has to be spelt as the family lists it.
    readings = [typed] if typed in known else [name for name in known if name.lower() == typed.lower() and name != "M"]
    if len({sizes.get(name) or offsets_db.get(name) or watts[name] for name in readings}) > 1:
        raise InputError(f"{quoted(text)} is ambiguous: write {' or '.join(readings)}.")
    if not readings:
        wanted = f"{unit} or a unit that converts to it" if unit else "a plain number"
        raise InputError(f"{quoted(text)} has the unit {quoted(typed)}, but this needs {wanted}.")
    name = readings[0]
    if name in sizes:
        return float(number * sizes[name])
    if name in offsets_db:
        return float(number + Fraction(offsets_db[name]))
    power_w = float(number * Fraction(watts[name]))
    if power_w <= 0:
        raise InputError(f"{quoted(text)} has no level in dBW: a power must be above zero.")
    return 10 * math.log10(power_w)


@cache
def _sizes(unit: str) -> dict[str, Fraction]:
    """Return how many of `unit` each spelling in its family is."""
    if unit == "%":  # a share that is kept in per cent takes no multiples
        return {"%": Fraction(1)}
    for family in _FAMILIES:
        sizes = {name: Fraction(size) for names, size in family.items() for name in names.split(" ")}
        if unit in sizes:
            return {name: size / sizes[unit] for name, size in sizes.items()}
    return {unit: Fraction(1)}


def format_quantity(value: float, unit: str, decimal_comma: bool = False, digits: int | None = None) -> str:
    """Return text such as "2 GHz": to `digits` significant digits, or else so that `parse_quantity` gives `value`."""
    prefix = ""
    if math.isfinite(value):
        number = Decimal(repr(float(value) + 0.0) if digits is None else f"{value + 0.0:.{max(digits, 1) - 1}e}")
        if number and unit in _PREFIX_RANGES:
            lowest, highest = _PREFIX_RANGES[unit]
            power = min(max(number.adjusted() // 3 * 3, lowest), highest)
            if _is_short(number.scaleb(-power)):
                number, prefix = number.scaleb(-power), _PREFIXES[power]
        number = number.normalize()
        text = f"{number:f}" if _is_short(number) else f"{number:e}".replace("e+", "e")
    else:
        text = "–" if math.isnan(value) else "∞" if value > 0 else "-∞"
    if decimal_comma:
        text = text.replace(".", ",")
    return f"{text}{_UNSPACED[unit]}" if unit in _UNSPACED else f"{text} {prefix}{unit}".rstrip()


def format_duration(duration_s: float) -> str:
    """Return text such as "6 min 13 s" or "10 h 24 min"."""
    minutes, seconds = divmod(round(duration_s), 60)
    return f"{minutes} min {seconds:02} s" if minutes < 60 else f"{minutes // 60} h {minutes % 60:02} min"


def _is_short(number: Decimal) -> bool:
    """Say whether `number` reads well without an exponent."""
    return -3 <= number.adjusted() < 6
