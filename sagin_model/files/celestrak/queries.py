"""What to ask CelesTrak, and what its replies mean. The request itself is made elsewhere."""

import re
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from sagin_model.base.errors import InputError
from sagin_model.files.elements.reader import parse_elements
from sagin_model.files.elements.rules import parse_catalog_number, tidy_name
from sagin_model.files.text import decode_text
from sagin_model.text.wording import quoted

DEFAULT_ADDRESS = "https://celestrak.org/NORAD/elements/gp.php"
REPLY_LIMIT_BYTES = 64 * 2**20

GROUPS = {
    "stations": "Space stations",
    "starlink": "Starlink",
    "oneweb": "OneWeb",
    "kuiper": "Kuiper",
    "iridium-NEXT": "Iridium NEXT",
    "globalstar": "Globalstar",
    "orbcomm": "Orbcomm",
    "intelsat": "Intelsat",
    "ses": "SES",
    "geo": "Geosynchronous satellites",
    "gnss": "Navigation: all systems",
    "gps-ops": "Navigation: GPS",
    "galileo": "Navigation: Galileo",
    "glo-ops": "Navigation: GLONASS",
    "beidou": "Navigation: BeiDou",
    "amateur": "Amateur radio",
    "satnogs": "SatNOGS",
    "cubesat": "CubeSats",
    "weather": "Weather",
    "resource": "Earth resources",
    "science": "Space and Earth science",
    "visual": "The brightest",
    "last-30-days": "Launched in the last 30 days",
    "active": "All active satellites",
}
"""Titles of groups, by the name that CelesTrak knows them by."""

_SAMPLE_BYTES = 16_384


@dataclass(frozen=True)
class Query:
    """One question for one server."""

    address: str
    key: str
    value: str

    @property
    def url(self) -> str:
        """The request. CSV is the smallest OMM form, and unlike a TLE it holds numbers of nine digits."""
        return f"{self.address}?{urlencode({self.key: self.value, 'FORMAT': 'CSV'})}"

    @property
    def title(self) -> str:
        """A short name for the data."""
        return f"CelesTrak: {self.value}"


def group_query(group: str, address: str = DEFAULT_ADDRESS) -> Query:
    """Return the query for a group such as "stations"."""
    name = tidy_name(group).lower()
    if not name:
        raise InputError("Choose a group.")
    return Query(checked_address(address), "GROUP", next((known for known in GROUPS if known.lower() == name), name))


def number_query(text: str, address: str = DEFAULT_ADDRESS) -> Query:
    """Return the query for one catalogue number, in digits or Alpha-5."""
    number = parse_catalog_number(text)
    if not number:
        raise InputError("A catalogue number has up to nine digits, such as 25544 for the ISS.")
    return Query(checked_address(address), "CATNR", str(number))


def checked_address(text: str) -> str:
    """Return the address in one spelling, so that the cache knows it again. A bare server gets the usual path."""
    try:
        parts = urlsplit(text.strip())
        usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        usable = False
    if not usable or not text.isprintable() or re.search(r"[\s?#@]", text.strip()):
        raise InputError(f"The address {quoted(text)} cannot be used. It should look like {DEFAULT_ADDRESS}")
    path = parts.path if parts.path.strip("/") else urlsplit(DEFAULT_ADDRESS).path
    return f"{parts.scheme}://{parts.netloc.lower()}{path}"


@dataclass(frozen=True)
class Refusal:
    """Why a reply holds no elements. With `whole_server`, any other query would be refused as well."""

    message: str
    whole_server: bool = False


def judge_reply(query: Query, status: int, body: bytes, location: str = "") -> Refusal | None:
    """Return what is wrong with a complete HTTP reply, or None if it holds element sets."""
    start = body[:_SAMPLE_BYTES].decode(errors="replace")
    is_page = re.search(r"(?i)<!doctype html|<html|<body", start) is not None
    words = " ".join(start.split())
    says = f" It says: {quoted(words, 240)}" if words and not is_page else ""
    if status in (200, 403) and "has not updated" in words.lower():
        return Refusal("CelesTrak's data have not changed since they were last downloaded from this network.")
    if status in (200, 404) and re.search(r"(?i)no gp data found|invalid query", words):
        subject = "group" if query.key == "GROUP" else "satellite"
        return Refusal(f"CelesTrak has no data for the {subject} {query.value}. It may be unknown, or have decayed.")
    if 300 <= status < 400:
        target = f" to {quoted(location, 200)}" if location else ""
        return Refusal(f"The address has moved{target} (HTTP {status}). Correct it if you trust the new one.", True)
    if status in (403, 429):
        return Refusal(
            f"CelesTrak refuses requests from this network (HTTP {status}), usually because there were too many. "
            f"Stop any other program that asks it.{says}",
            True,
        )
    if status == 404:
        return Refusal(f"The server has nothing at this address (HTTP 404). Check the address.{says}")
    if status != 200:
        return Refusal(f"The server could not answer (HTTP {status}).{says}")
    if is_page:
        return Refusal(
            "The server sent a web page, not element sets. It may be an error page or a network's login page."
        )
    return _judge_content(body)


def _judge_content(body: bytes) -> Refusal | None:
    try:
        text = decode_text(body, "The reply")
        catalog = parse_elements(text, "The reply")
    except InputError as error:
        return Refusal(str(error))
    last_line = f", line {text.count(chr(10)) + 1}:"
    if any(last_line in warning for warning in catalog.warnings):
        return Refusal("The reply was cut short.")
    return None
