"""One colour for each role, everywhere. The hues are Okabe and Ito's, which colour-blind readers can tell apart."""

_LIGHT_AND_DARK = {
    "exact": ("#0072b2", "#56b4e9"),
    "gamma": ("#d55e00", "#f0803c"),
    "printed": ("#b8578f", "#dd92bd"),
    "simulated": ("#008a64", "#2fc79b"),
    "second": ("#c98600", "#e6a82e"),
    "reference": ("#767b82", "#9aa0a8"),
    "stale": ("#b4b8be", "#62676e"),
    "mark": ("#1d2125", "#e8eaed"),
    "cursor": ("#c22a3c", "#ff6b7a"),
    "paper": ("#ffffff", "#1e2125"),
    "text": ("#1d2125", "#dfe2e6"),
    "frame": ("#5b6168", "#8d939b"),
    "grid": ("#e3e6ea", "#33373d"),
    "sea": ("#dcebf6", "#16293b"),
    "land": ("#bfccb4", "#42553f"),
    "graticule": ("#aabfcf", "#34485b"),
    "contour": ("#ff8c1a", "#ff8c1a"),
    "pin0": ("#6a3d9a", "#b794e0"),
    "pin1": ("#8c510a", "#d8b365"),
    "pin2": ("#2a9db8", "#9fe3f0"),
    "pin3": ("#7f7f00", "#f0e442"),
    "pin4": ("#882255", "#e88bb0"),
    "pin5": ("#332288", "#8f9bff"),
    "pin6": ("#44aa99", "#6fd6c2"),
    "pin7": ("#4d4d4d", "#c4c4c4"),
}
_SERIES = ("exact", "gamma", "simulated", "printed", "second", "pin2", "pin0", "pin1")
_LIGHT_AND_DARK |= {f"series{index}": _LIGHT_AND_DARK[role] for index, role in enumerate(_SERIES)}
COLOUR_MAP = "viridis"


def colour_of(role: str, dark: bool = False) -> str:
    return _LIGHT_AND_DARK[role][dark]


def series_colour(index: int) -> str:
    return f"series{index}"


def pin_colour(index: int) -> str:
    return f"pin{index}"
