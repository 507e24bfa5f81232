"""Latitude and longitude, as people write them."""

import re

_MARKS = str.maketrans("−–—º˚′’″”", "---°°''\"\"", "()[]")
_NUMBER = r"\d{1,3}(?:\.\d*)?"
_ANGLE = (
    rf"([+-]?{_NUMBER})"
    rf"(?:(?:\s*[°:]\s*|\s+)(\d\d?(?:\.\d+)?)"
    rf"(?:(?:\s*[':]\s*|\s+)(\d\d?(?:\.\d+)?))?)??\s*[°'\"]*"
)
_LABEL = r"(lat|lon|lng|[nsew])(?:itude|gitude|g|orth|outh|ast|est)?"
_BETWEEN = r"(?:\s*[,;/]\s*|\s+|(?<=[a-z°'\"]))"
_BEFORE = rf"{_LABEL}\s*[:=]?\s*{_ANGLE}"
_AFTER = rf"{_ANGLE}\s*(?:{_LABEL})?"
_LABELS_BEFORE = re.compile(rf"{_BEFORE}(?:{_BETWEEN})?{_BEFORE}")
_LABELS_AFTER = re.compile(rf"{_AFTER}{_BETWEEN}{_AFTER}")
_DECIMAL_COMMAS = re.compile(r"[^.,]*\d,\d+[^.,]*[,;\s][^.,]*\d,\d+[^.,]*")


def positions_in(text: str) -> list[tuple[float, float]] | None:
    """Each ``(lon, lat)`` on Earth that the text can mean; None if it is not two angles.

    Unless the text says which is which, latitude is taken to come first, and then longitude.
    """
    text = text.casefold().translate(_MARKS).strip()
    if _DECIMAL_COMMAS.fullmatch(text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    if found := _LABELS_BEFORE.fullmatch(text):
        labels, angles = found.group(1, 5), (found.group(2, 3, 4), found.group(6, 7, 8))
    elif found := _LABELS_AFTER.fullmatch(text):
        labels, angles = found.group(4, 8), (found.group(1, 2, 3), found.group(5, 6, 7))
    else:
        return None
    first, second = (_degrees(label, *angle) for label, angle in zip(labels, angles, strict=True))
    is_lat = [label in (None, "lat", "n", "s") for label in labels]
    is_lon = [label in (None, "lon", "lng", "e", "w") for label in labels]
    orders = [(second, first)] * (is_lat[0] and is_lon[1])
    orders += [(first, second)] * (is_lon[0] and is_lat[1])
    return [(lon, lat) for lon, lat in dict.fromkeys(orders) if abs(lon) <= 180 and abs(lat) <= 90]


def _degrees(label: str | None, whole: str, minutes: str | None, seconds: str | None) -> float:
    parts = float(minutes or 0), float(seconds or 0)
    if max(parts) >= 60 or (minutes and "." in whole):
        return float("inf")
    size = round(abs(float(whole)) + parts[0] / 60 + parts[1] / 3600, 5)
    return -size if whole.startswith("-") or label in ("s", "w") else size
