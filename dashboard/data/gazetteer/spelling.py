"""One spelling for names and for what is typed, so that they can be compared."""

import re
import unicodedata
from collections.abc import Sequence

# Letters that Unicode does not split into a plain one and an accent, and marks within a word.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th"}
    | {"&": " and "}
    | dict.fromkeys("'’‘ʻʼ`", "")
)
_IN_FULL = {
    "st": "saint",
    "ste": "saint",
    "sainte": "saint",
    "ft": "fort",
    "mt": "mount",
    "mtn": "mountain",
    "pt": "port",
    "n": "north",
    "s": "south",
    "e": "east",
    "w": "west",
    "bch": "beach",
    "hts": "heights",
    "spgs": "springs",
    "jct": "junction",
    "twp": "township",
    "co": "county",
    "cnty": "county",
    "cty": "county",
}
_WORD = re.compile(r"[^\W_]+")


def words_of(text: str) -> list[str]:
    """In lower case, without accents or punctuation."""
    text = text.casefold().translate(_PLAIN)
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).casefold()
        text = "".join(each for each in letters if not unicodedata.combining(each))
    return _WORD.findall(text)


def keys_of(words: Sequence[str]) -> set[str]:
    """As they are, and with abbreviations in full. Spaces go, so La Crosse is LaCrosse."""
    return {"".join(words), "".join([_IN_FULL.get(word, word) for word in words])} - {""}


def slips_allowed(key: str) -> int:
    return 0 if len(key) < 4 or not key.isalpha() else 1 if len(key) < 8 else 2
