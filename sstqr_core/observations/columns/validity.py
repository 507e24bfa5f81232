"""What a flag says of a value, and how much of its period a value covers."""

import re

import pandas as pd

from sstqr_core.observations.columns.titles import plain
from sstqr_core.tabular import LoadedTable, is_blank

ENOUGH_PERCENT = 75
_INVALID = (
    r"invalid[a-z]*|(not?|non|nao|nicht)_?(vali|gultig|ok)[a-z]*|ungueltig|ungultig|ongeldig"
    r"|niewazn[a-z]|neplatn[a-z]|ogiltig|ugyldig|无效|無効"
)
_FAULTY = (
    r"bad|reject(ed)?|fail(ed|ure)?|suspect|suspicious|error|erroneous|fault[y]?|void|outlier"
    r"|calibration|maintenance|malfunction|discard(ed)?|excluded?|flagged|questionable|doubtful"
)
_SOUND = re.compile(
    r"vali[dt][a-z]*|ok(ay)?|good|pass(ed)?|accepted|approved|(un|not_)?(verified|ratified)|final"
    r"|provisional|preliminary|checked|normal|gue?ltig|geldig|wazn[a-z]|platn[a-z]|giltig|gyldig"
    r"|(in)?active|open|closed|有效|有効"
)
_UNSOUND = re.compile(rf"{_INVALID}|{_FAULTY}|missing|no_data")
_YES = {"y", "yes", "t", "true", "ja", "j", "oui", "si", "sim", "tak", "wahr", "vrai", "v"}
_NO = {"n", "no", "f", "false", "nein", "nee", "non", "nao", "nie", "falsch", "faux"}
_ASKS_IF_BAD = re.compile(r"invalid|ungu|flagged|exclude|reject|outlier|suspect|bad|error|fault")
_ASKS_IF_GOOD = re.compile(r"vali[dt]|gue?ltig|geldig|wazn|platn|usable|(ok|good|pass(ed)?)$")


def verdict(title: str, cell: str) -> bool | None:
    """Whether a flag calls its value valid. None where its meaning would be a guess."""
    word, asked = plain(cell), plain(title)
    if is_blank(cell) or _SOUND.fullmatch(word):
        return True
    if _UNSOUND.fullmatch(word):
        return False
    number = float(cell) if re.fullmatch(r"[+-]?[0-9]+(\.0*)?", cell) else None
    is_yes, is_no = word in _YES or number == 1, word in _NO or number == 0
    if _ASKS_IF_BAD.search(asked):
        return True if is_no else False if is_yes else None
    if not _ASKS_IF_GOOD.search(asked):
        return None
    if is_no or word == "i" or (number is not None and number < 0):
        return False
    # The EEA's 2 to 4 are valid values that were below a limit of detection, or recalculated.
    return True if is_yes or (asked == "validity" and number in (2, 3, 4)) else None


def says_invalid(cell: str) -> bool:
    return bool(re.fullmatch(_INVALID, plain(cell[:40])))


def hints_at_fault(cell: str) -> bool:
    """Whether a cell, in a column of any title, suggests that its value should not be used."""
    words = plain(cell[:200])
    return bool(re.search(rf"(?<![a-z])({_INVALID})(?![a-z])", words) or re.fullmatch(_FAULTY, words))


def is_covered(table: LoadedTable, key: str = "coverage") -> pd.Series:
    """Whether 75% was measured, from a percentage, a fraction, or yes and no. True where blank."""
    text = table.text(key).str.lower()
    share = pd.to_numeric(text.str.rstrip("% ").str.replace(",", "."), errors="coerce")
    is_yes, is_no = text.isin({*_YES, "complete"}), text.isin({*_NO, "incomplete"})
    unknown = share.isna() & ~(is_yes | is_no | text.map(is_blank).astype(bool))
    title = table.titles.get(key, "")
    table.refuse(unknown, key, f'is not a percentage. Correct it, or give --columns "ignore={title}".')
    says_percent = re.search("(?i)%|percent|pct|prozent", title) or text.str.endswith("%").any()
    if share.max() <= 1 and not says_percent:
        share = share * 100
    # A negative share is a code for one that is not known.
    return ~(is_no | share.between(0, ENOUGH_PERCENT, "left"))
