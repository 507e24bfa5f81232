"""The words for each reason that something is not done."""

from dashboard.session.reasons import Cause, Reason

_WORDS: dict[Cause, str] = {
    "model without weather": "This model has no yearly weather",
    "map without weather": "Weather is no part of a {view}",
    "year without weather": "No data for {year}, so no weather",
    "nothing to map": "This fit is a single estimate, so it has no {view} to map.",
    "same in every year": "Not compared: the {view} is the same in every year. Choose another map.",
    "same at every τ": "Not compared: the {view} map does not depend on τ. Choose another map.",
    "no second posterior": "Not compared: choose a second posterior.",
    "different metrics": "Not compared: one is the {first} and the other the {second}.",
    "year not covered": "Not compared: the second map covers {start}–{end}, not {year}.",
    "weather in only one": (
        "Not compared: only one of the two has that year’s weather. Choose the trend."
    ),
    "second without bands": (
        "Not compared: the second fit is a single estimate, with no {view} to map."
    ),
    "no common area": "Not compared: the two have no area in common.",
    "point outside": "That point is outside the study region, so it has no estimate.",
    "area outside": "{name} is outside the study region, so it has no estimate.",
    "too many pins": "Up to {most} places can be pinned. Remove one first.",
    "place outside": (
        "{name} is outside this map, and no posterior here covers it. "
        "To map it, fit measurements from there."
    ),
    "opened for place": "{name} is outside the map that you had, so this is “{title}”.",
    "bad link value": "The {source}{name} “{text:.40}” was {fate}: {why}.",
    "fit of another tab": (
        "A fit made in the page stays in its own browser tab, for ten minutes after it closes. "
        "So this link shows another map."
    ),
    "link point outside": "The {source}point was {fate}: it is outside the study region.",
    "bad link pin": "Of the link’s pins, “{text:.40}” was ignored: {why}.",
    "too many link pins": "Only the first {most} of the link’s pins were kept.",
    "tour posterior missing": (
        "View {number} needs the posterior “{id:.40}”, which is not open here. "
        "Open it under “Fit your data”, or name it in “sstqr serve”."
    ),
    "no years to play": "This map is of the whole period, so it has no years to play.",
    "read-only": "This server is read-only: it takes no uploads and runs no fits.",
    "guest": "Log in to upload files and fit them.",
    "remote": "Uploading and fitting are open only on the server’s own computer, or with a login.",
}


def reason_words(reason: Reason | None, *, source: str = "link’s ", fate: str = "ignored") -> str:
    """Empty for none. A notebook gives a bad value another ``source`` and ``fate`` than a link."""
    return _WORDS[reason.cause].format(source=source, fate=fate, **reason.facts) if reason else ""
