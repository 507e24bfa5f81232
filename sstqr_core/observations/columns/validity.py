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
# Phrases that condemn a value wherever they stand in a remark. "Fault" alone may name a place.
_BROKEN = (
    r"(instrument|sensor|analy[sz]er|equipment|pump)_(fault|error|failure|problem)"
    r"|malfunction[a-z]*|do_not_use|(suspect|bad|erroneous)_(value|data|reading)s?"
)
_SOUND = re.compile(
    r"vali[dt][a-z]*|ok(ay)?|good|pass(ed)?|accepted|approved|(un|not_)?(verified|ratified)|final"
    r"|provisional|preliminary|checked|normal|gue?ltig|geldig|wazn[a-z]|platn[a-z]|giltig|gyldig"
    r"|(in)?active|open|closed|有效|有効"
)
_UNSOUND = re.compile(rf"{_INVALID}|{_FAULTY}|missing|no_data")
_YES = {"y", "yes", "t", "true", "ja", "j", "oui", "si", "sim", "tak", "wahr", "vrai", "v"}
_NO = {"n", "no", "f", "false", "nein", "nee", "non", "nao", "nie", "falsch", "faux"}
_ASKS_IF_BAD = re.compile(
    r"invalid|ungu|flagged|exclude|reject|outlier|suspect|bad|error|fault|drop"
)
_ASKS_IF_GOOD = re.compile(
    r"vali[dt]|gue?ltig|geldig|wazn|platn|usable|(ok|good|pass(ed)?|use|keep|accept(ed)?|included?)$"
)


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
    if word == "v":
        return True
    # A value that is not yet validated may well be valid.
    if not _ASKS_IF_GOOD.search(asked) or (is_no and re.search("validated", asked)):
        return None
    if is_no or word == "i" or (number is not None and number < 0):
        return False
    # The EEA's 2 to 4 are valid values that were below a limit of detection, or recalculated.
    return True if is_yes or (asked == "validity" and number in (2, 3, 4)) else None


def plain_verdict(cell: str) -> bool | None:
    """What a cell says in so many words, in a column that need not be a flag."""
    word = plain(cell[:40])
    if re.fullmatch(_INVALID, word):
        return False
    # V, R and P are verified, ratified and provisional.
    return True if is_blank(cell) or _SOUND.fullmatch(word) or word in ("v", "r", "p") else None


def is_verdict(cell: str) -> bool:
    return plain_verdict(cell) is not None or hints_at_fault(cell)


def is_yes_or_no(cell: str) -> bool:
    return cell.lower().removesuffix(".0") in {*_YES, *_NO, "0", "1"}


def is_code(cell: str) -> bool:
    return len(cell.removesuffix(".0")) <= 3


def is_share(cell: str) -> bool:
    is_word = is_yes_or_no(cell) or cell.lower() in ("complete", "incomplete")
    return is_word or bool(re.fullmatch(r"-?[\d.,]+ ?%?", cell))


def looks_like_flags(title: str, cells: list[str]) -> bool:
    """Whether a column that tells repeated rows apart seems to judge them, not to name them."""
    words = [cell for cell in cells if not is_blank(cell)]
    is_judging = all((is_yes_or_no(c) and not c[0].isdigit()) or is_verdict(c) for c in words)
    is_of_instruments = re.search("(?i)primary|main|reference|backup|coll?ocat", title)
    is_titled = re.search("(?i)flag|valid|qa|qc|quality", title)
    return bool(is_titled or (is_judging and not is_of_instruments))


def hints_at_fault(cell: str) -> bool:
    """Whether a cell, in a column of any title, suggests that its value should not be used."""
    words = plain(cell[:200])
    condemns = rf"(?<![a-z])(?<!no_)({_INVALID}|{_BROKEN})(?![a-z])"
    return bool(re.search(condemns, words) or re.fullmatch(_FAULTY, words))


def is_covered(table: LoadedTable, key: str = "coverage") -> pd.Series:
    """Whether 75% was measured, from a percentage, a fraction, or yes and no. True where blank."""
    text = table.text(key).str.lower()
    share = pd.to_numeric(text.str.rstrip("% ").str.replace(",", "."), errors="coerce")
    is_yes, is_no = text.isin({*_YES, "complete"}), text.isin({*_NO, "incomplete"})
    unknown = share.isna() & ~(is_yes | is_no | text.map(is_blank).astype(bool))
    title = table.titles.get(key, "")
    table.refuse(
        unknown, key, f'is not a percentage. Correct it, or give --columns "ignore={title}".'
    )
    says_percent = re.search("(?i)%|percent|pct|prozent", title) or text.str.endswith("%").any()
    if share.max() <= 1 and not says_percent:
        share = share * 100
    # A negative share is a code for one that is not known.
    return ~(is_no | share.between(0, ENOUGH_PERCENT, "left"))
