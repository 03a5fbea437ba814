"""Which code page a text that is not UTF-8 is most likely in.

Our files are ASCII but for a few short names, which is too little for detectors that are trained on prose. Each reading
is given a cost: roughly the bits needed to spell its words in that code page's language. The cheapest is taken.
"""

import re
from collections.abc import Callable
from itertools import islice, pairwise

WESTERN = "cp1252"

_MOST_WORDS = 200
_FOREIGN_LETTERS = re.compile(rb"[\x80-\xff][@-~\x80-\xff]{0,60}[0-9]?")
_PLAIN_START = re.compile(rb"[A-Za-z]*\Z")
_ASCII_BITS = 5.0
_RARE_BITS = 20.0
_IMPOSSIBLE_BITS = 40.0
_ODD_NEIGHBOUR_BITS = 7.0
_HOME_ADVANTAGE_BITS = 8.0

_RUSSIAN_BY_FREQUENCY = ("оеаинтср", "влкмдпу", "яыьгзбчй", "хжшюцщэфі", "ъёїєґў")
_RUSSIAN_VOWELS = "аеёиоуыэюяіїє"
_WESTERN_COMMON = "éèêàáâãäåçíóôõöøúüñßæ’°–"
_WESTERN_OTHER = "ëìîïòùûýþðœšžÿ‘“”„«»—…•·€£©®™±×µ²³½§ºª¡¿´\xa0"
# Characters of numbers, places and spaceflight, in their simplified, traditional and Japanese forms.
_USUAL_IN_NAMES = (
    "一二三四五六七八九十号號卫衛星天地海空宇宙太球月日火光风風云雲气氣気象中国國华華亚亞东東西南北京大小高新"
    "通信导導航测測观觀観遥遙感资資源环環境科学學技术術实實実验驗験试試站舱艙船神龙龍"
)
_USUAL_HANGUL_VOWELS = {0, 1, 4, 5, 6, 8, 9, 13, 16, 18, 20}  # in Unicode's order of the jamo
_USUAL_HANGUL_FINALS = {0, 1, 4, 8, 16, 17, 21}


def likeliest_code_page(raw: bytes, system_code_page: str) -> str:
    """Return the Python name of the code page in which `raw` reads best. That of the system wins a close call."""
    home = system_code_page if re.fullmatch(r"cp(874|9\d\d|125\d)", system_code_page) else WESTERN
    if home not in _CHARACTER_BITS:
        return home  # a script that cannot be judged here, such as Greek on a Greek system
    words = _foreign_words(raw)

    def cost_bits(code_page: str) -> float:
        spelling = sum(_word_bits(word.decode(code_page, "replace"), code_page) for word in words)
        return spelling - (_HOME_ADVANTAGE_BITS if code_page == home else 0)

    return min(_CHARACTER_BITS, key=cost_bits)


def _foreign_words(raw: bytes) -> set[bytes]:
    """Return the first words that are not ASCII. The second byte of an East Asian character may be an ASCII letter."""
    words = set()
    for letters in islice(_FOREIGN_LETTERS.finditer(raw), _MOST_WORDS):
        start = _PLAIN_START.search(raw, max(0, letters.start() - 20), letters.start())
        words.add(start[0] + letters[0] if start else letters[0])
    return words


def _word_bits(word: str, code_page: str) -> float:
    character_bits = _CHARACTER_BITS[code_page]
    bits = 0.0
    for character in word:
        if character.isascii():
            bits += _ASCII_BITS if character.isalnum() else 2 * _ASCII_BITS
        else:
            bits += _IMPOSSIBLE_BITS if character == "\ufffd" else character_bits(character)
    for before, after in pairwise(word):
        if before.isascii() and after.isascii():
            continue
        if before.islower() and after.isupper():
            bits += _ODD_NEIGHBOUR_BITS
        if code_page == WESTERN:  # accents are sprinkled among plain letters, where other scripts come in runs
            bits += 0 if before.isascii() or after.isascii() else _ODD_NEIGHBOUR_BITS
        elif any(each.isascii() and each.isalpha() for each in (before, after)):
            bits += _ODD_NEIGHBOUR_BITS
    return bits + (_russian_spelling_bits(word) if character_bits is _russian_bits else 0)


def _western_bits(character: str) -> float:
    letter = character if character == "µ" else character.lower()
    return 6 if letter in _WESTERN_COMMON else 9 if letter in _WESTERN_OTHER else 12


def _russian_bits(character: str) -> float:
    letter = character.lower()
    ranks = (rank for rank, letters in enumerate(_RUSSIAN_BY_FREQUENCY) if letter in letters)
    return next((3.8 + 1.2 * rank for rank in ranks), 10 if character in "№«»–—°\xa0" else _RARE_BITS)


def _russian_spelling_bits(word: str) -> float:
    """The Cyrillic code pages share their letters, but each turns the others' words into unspeakable ones."""
    vowel, lower = f"[{_RUSSIAN_VOWELS}]", word.lower()
    consonant = f"(?!{vowel})[а-я]"
    impossible = re.findall(f"(?:^|{vowel})[ьъы]|(?:^|{consonant})й|[ьъ][ьъыау]|ъ(?![еёюя])", lower)
    awkward = re.findall(f"(?={vowel}{{2}}|(?:{consonant}){{3}})", lower)
    mixed_case = re.findall("[А-Я]{2}[а-я]", word)
    return _ODD_NEIGHBOUR_BITS * (len(impossible) + len(mixed_case)) + 2 * len(awkward) + 2 * word[0].islower()


def _position(character: str, code_page: str) -> int:
    """Return a character's code. The East Asian standards put their common characters in one block."""
    return int.from_bytes(character.encode(code_page, "replace"))


def _ideograph_bits(character: str, is_common: bool) -> float:
    return 7 if character in _USUAL_IN_NAMES and is_common else 12.5 if is_common else _RARE_BITS


def _japanese_bits(character: str) -> float:
    if "ぁ" <= character <= "ー":
        return 7
    if "ｦ" <= character <= "ﾟ":  # half-width kana take one byte each
        return 8
    code = _position(character, "cp932")
    return _ideograph_bits(character, 0x889F <= code <= 0x9872 or 0x8140 <= code <= 0x829A)


def _simplified_chinese_bits(character: str) -> float:
    row, cell = divmod(_position(character, "gbk"), 256)
    return _ideograph_bits(character, cell >= 0xA1 and (0xB0 <= row <= 0xD7 or row in (0xA1, 0xA3)))


def _traditional_chinese_bits(character: str) -> float:
    code = _position(character, "cp950")
    return _ideograph_bits(character, 0xA440 <= code <= 0xC67E or 0xA140 <= code <= 0xA17E)


def _korean_bits(character: str) -> float:
    row, cell = divmod(_position(character, "cp949"), 256)
    if not (0xB0 <= row <= 0xC8 and cell >= 0xA1):
        return _RARE_BITS
    vowel, final = divmod((ord(character) - ord("가")) % (21 * 28), 28)
    return 9.5 + 4 * (vowel not in _USUAL_HANGUL_VOWELS) + 5 * (final not in _USUAL_HANGUL_FINALS)


_CHARACTER_BITS: dict[str, Callable[[str], float]] = {
    WESTERN: _western_bits,
    "cp1251": _russian_bits,
    "koi8-u": _russian_bits,  # KOI8-R with four Ukrainian letters in place of box-drawing characters
    "cp866": _russian_bits,
    "cp932": _japanese_bits,
    "cp936": _simplified_chinese_bits,
    "cp950": _traditional_chinese_bits,
    "cp949": _korean_bits,
}
_TITLES = {
    WESTERN: "Western",
    "cp1251": "Cyrillic",
    "koi8-u": "Cyrillic, KOI8-R",
    "cp866": "Cyrillic, DOS",
    "cp932": "Japanese, Shift-JIS",
    "cp936": "Chinese, GBK",
    "cp950": "Chinese, Big5",
    "cp949": "Korean, EUC-KR",
}


def describe_code_page(code_page: str) -> str:
    """Return a code page as "cp932 (Japanese, Shift-JIS)"."""
    return f"{code_page} ({_TITLES[code_page]})" if code_page in _TITLES else code_page
