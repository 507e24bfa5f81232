"""The ways to read a text: as a name, perhaps with its kind and its state or country."""

import re
from dataclasses import dataclass
from functools import cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from dashboard.data.gazetteer.spelling import keys_of, slips_allowed, words_of
from sstqr_core.geography import STATE_CODES, all_places, outlines

# Newspapers' abbreviations. The others, such as Calif. and Mass., start their state's name.
STATE_ABBREVIATIONS = {
    "fla": "FL",
    "penna": "PA",
    "wva": "WV",
    "nmex": "NM",
    "ndak": "ND",
    "sdak": "SD",
}
_COUNTRY_NAMES = {
    "US": "usa|united states|united states of america|america",
    "GB": "uk|britain|great britain|england|scotland|wales|northern ireland",
    "NL": "netherlands|holland",
    "CZ": "czech republic",
    "KR": "korea",
    "AE": "uae",
}
_NATION = re.compile(r"(?<=.) (u ?s( ?a)?|united states( of america)?)$")
_METRO_TITLE = re.compile(r"([^-–/,]+)[-–/][^,]+(?:, *([A-Za-z]{2})\b.*)?")
_KIND_WORDS = {
    "metro": r"(?:the )?(?:greater|metro|metropolitan) (.+?)(?: area)?"
    r"|(?:the )?(.+?) (?:(?:metro|metropolitan)(?: statistical)?(?: area)?|area|msa|cbsa)( .+)?",
    "county": r"(?:county|parish) of (.+)",
    "state": r"(?:state|commonwealth) of (.+)|(.+) state",
    "town": r"(?:city|town|village) of (.+)",
    "monitor": r"(?:monitor|site) (.+)|(.+) monitor",
}


@dataclass(frozen=True)
class Query:
    keys: set[str]
    """The name's spellings."""
    kind: str = ""
    within: frozenset[str] = frozenset()
    """Countries such as ``FR`` and states such as ``US-TX``; anywhere if empty."""
    is_unfinished: bool = False
    """Whether the state or country is only begun, or misspelt."""


def queries_in(text: str) -> list[Query]:
    plain = " ".join(words_of(text))
    readings = [("", plain), ("", _NATION.sub("", plain))]
    for kind, pattern in _KIND_WORDS.items():
        if found := re.fullmatch(pattern, readings[1][1]):
            readings.append((kind, "".join(filter(None, found.groups()))))
    queries = []
    for kind, reading in dict.fromkeys(readings):
        words = reading.split()
        queries.append(Query(keys_of(words), kind))
        for cut in range(1, len(words)):
            within, is_unfinished = _where(words[cut:])
            if within:
                queries.append(Query(keys_of(words[:cut]), kind, within, is_unfinished))
            # Only a metro area lies in several states, as in "Kansas City, MO-KS".
            states = [word.upper() for word in words[cut:]]
            if len(set(states)) > 1 and set(states) <= set(STATE_CODES):
                queries.append(Query(keys_of(words[:cut]), "metro", frozenset([f"US-{states[0]}"])))
    return queries


def rewordings(text: str) -> list[str]:
    """For a text that names nothing: a metro area's newer title, a state first, or an address."""
    parts = text.split(",") if "," in text else text.split()
    texts = []
    if title := _METRO_TITLE.fullmatch(text):
        texts.append(f"{title[1]} metro area {title[2] or ''}")
    if len(parts) > 1:
        orders = [[*parts[cut:], *parts[:cut]] for cut in (1, 2)]
        orders += [[parts[0], parts[-1]], parts[:-1], parts[-2:], parts[:1], parts[1:]]
        texts += [" ".join(each) for each in orders if each != parts]
    return list(dict.fromkeys(texts))


def _where(words: list[str]) -> tuple[frozenset[str], bool]:
    known, typed = _states_and_countries(), keys_of(words)
    if whole := [known[key] for key in typed if key in known]:
        return frozenset().union(*whole), False
    names = [name for name in known if name.startswith(tuple(typed))]
    if names and len(min(typed, key=len)) >= 3 and len({frozenset(known[n]) for n in names}) == 1:
        return frozenset(known[names[0]]), False
    for key in () if names else typed:
        near = process.extract(key, [*known], scorer=OSA.distance, score_cutoff=slips_allowed(key))
        names += [name for name, _, _ in near]
    return frozenset().union(*(known[name] for name in names)), True


@cache
def _states_and_countries() -> dict[str, set[str]]:
    """CA is both California and Canada, and Georgia both a state and a country."""
    labels = outlines("states").set_index("code").name
    abroad = all_places().query("country != 'US'").drop_duplicates("country")
    pairs = [(name, f"US-{postal}") for name, postal in STATE_ABBREVIATIONS.items()]
    for postal, code in STATE_CODES.items():
        pairs += [(postal, f"US-{postal}"), (labels[code], f"US-{postal}")]
    for country, name in zip(abroad.country, abroad.state, strict=True):
        pairs += [(country, country), (name, country)]
    pairs += [(name, code) for code, names in _COUNTRY_NAMES.items() for name in names.split("|")]
    known: dict[str, set[str]] = {}
    for name, where in pairs:
        # Not with abbreviations in full, or "County" would mean Colorado.
        known.setdefault("".join(words_of(name)), set()).add(where)
    return known
