"""The roles that a column can have in anyone's table, and the titles that usually mean each.

Patterns match a whole title, in lower case and without accents, spaces or punctuation. Of a role's
patterns, one is tried only if those before it found nothing.
"""

import re
from collections.abc import Mapping, Sequence
from itertools import chain

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import pollutants
from sstqr_core.observations.columns.statistics import is_name, statistic_in
from sstqr_core.observations.columns.titles import key_of, squashed

Columns = str | Mapping[str, str | Sequence[str]]
ROLES = {
    "site": "the site's code",
    "name": "the site's name",
    "lon": "longitude",
    "lat": "latitude",
    "year": "year",
    "month": "month",
    "day": "day of the month",
    "date": "date, with or without a time",
    "hour": "time of day",
    "minute": "minute",
    "end": "when the measurement ended",
    "zone": "time zone, or offset from UTC",
    "value": "ozone",
    "unit": "unit",
    "poc": "instrument",
    "pollutant": "pollutant",
    "statistic": "statistic or averaging time",
    "flag": "validity flag",
    "coverage": "share of the period that was measured",
    "ignore": "to be ignored",
}
"""The roles that ``columns=`` can give, each with its description."""
SHARED_ROLES = ("pollutant", "statistic", "flag", "ignore")
"""The roles that several columns can have."""

_STATION = (
    r"(airquality|monitoring|mess|meet|mat)?(site|stations?|monitor|location|aqs|naps|sensor|stelle"
    r"|estacion|estacao|stazione|stacj[ai]|stanice|standort|locatie|sitio|asema|станция|站点|測定局)"
)
_OF = r"(de|dela|du|da|di|della|of)?"
_CODE = r"(id|code|no|nr|num|number|nummer|cod|codigo|codice|kod|kennung|key|identifier|编码)"
_NAME = r"(name|nom|nombre|nome|naam|nazwa|nazev|namn|名称)"
_PLACE = r"(station|site|monitor|sampling|decimal|geo|gps|wgs84|coordinates?|location)?"
_DEGREES = r"(deg|degrees?|dd|dec|decimal|wgs84|grad|north|east|n|e)*"
_OZONE = r"(o3|ozone?|value|data|obs)?"
_LOCAL = r"(local|locale|lst|lt|utc\d*|gmt|mez|cet|standard|[ecmp]st|iso)*"
_START = r"(start|begin|beginn|beginning|from|von|debut|inicio|inizio|anfang)"
_END = r"(end|ende|ending|stop|to|bis|fin|fim|fine)"
_TIME = (
    r"(date|datum|fecha|data|dato|day|tag|jour|dia|giorno|time|zeit|uhrzeit|tijd|tid|czas|cas|hour"
    r"|hr|stunde|heure|hora|ora|uur|godzina|stamp|stempel|punkt|dt|ts|period|interval|дата|время"
    r"|日期|时间|日付|時刻|日時)"
)
_WHOSE = (
    r"(sample|sampling|obs|observation|observed|measurement|mess|valid|reading"
    r"|of|de|y|e|et|und|and)"
)
_TIMES = rf"({_TIME}|{_WHOSE}|{_LOCAL[:-1]}|dd|mm|yyyy|hh|ss)"
STAMP = re.compile(rf"{_TIMES}*({_TIME}|{_START}|utc|local){_TIMES}*({_START}{_TIMES}*)?")
"""A title for a date, a time of day or both. Only the cells tell which."""
END_STAMP = re.compile(rf"{_TIMES}*{_END}{_TIMES}*")
_DETAIL = (
    r"(daily|annual|hourly|max|maximum|mean|avg|average|4th|fourth|highest|level|statistic|in|raw"
    r"|measured|observed|mass|[18]h(r|our)?|ppbv?|ppmv?|nmolmol1?|[uμm]gm3|\d\d?c)"
)
_AMOUNT = (
    r"(value|val|conc|concentration|concentracion|concentracao|concentrazione|concentratie"
    r"|konzentration|stezenie|(mess)?wert|valeur(brute)?|valor|valore|waarde|wartosc|hodnota|varde"
    r"|airpollutionlevel|mixingratio|vmr|значение|концентрация|浓度|濃度)"
)
PATTERNS = {
    "site": (
        r"(airquality)?station(european|eoi)code|eoicode|ebasstationcode|fullaqscode",
        rf"{_STATION}{_CODE}|{_CODE}{_OF}{_STATION}",
        rf"{_STATION}|id|code|samplingpoint(id)?",
        rf"{_NAME}|{_STATION}{_NAME}|{_NAME}{_OF}{_STATION}",
    ),
    "lon": (
        rf"{_PLACE}(lon|long|lng|longitud[e]?|longitudine|(geogr\w*)?(lange|laenge)(ngrad)?"
        rf"|lengtegraad|dlugosc\w*|долгота|经度|経度){_DEGREES}",
    ),
    "lat": (
        rf"{_PLACE}(lat|latitud[e]?|latitudine|(geogr\w*)?breite(ngrad)?|breedtegraad"
        rf"|szerokosc\w*|широта|纬度|緯度){_DEGREES}",
    ),
    "year": (
        r"yr|yyyy|(statistics|reporting|calendar|data|obs)year|jahr|annee|ano|anno|jaar|rok|год|年",
    ),
    "month": (r"mon|mo|mm|monat|mois|mes|mese|maand|miesiac|месяц|月",),
    "zone": (r"tz|tzone|timezone|zeitzone|fuseau(horaire)?|zonahoraria|(utc|gmt|tz)offset",),
    "name": (rf"{_STATION}{_NAME}|{_NAME}{_OF}{_STATION}", _NAME),
    "unit": (
        r"(o3|ozone?|value|conc|concentration|measurement|reporting|parameter)units?"
        r"|units?of(airpollutionlevel|concentration|value|measurements?)",
        r"uom|(mass)?einheit|(unite|unidad(es)?|unidade|unita)((de|di)m[ei]\w+)?|eenheid|jednostka"
        r"|jednotka|enhet|единица|单位|単位",
    ),
    "poc": (r"instrument(id)?", r"samplingpoint(id)?|sensors?id"),
    "coverage": (
        rf"{_OZONE}(percent|pct)?(data|time)?(coverage|capture|completeness|complete|availability)"
        r"(rate|percent|pct|fraction|indicator)?|observationpercent|(percent|pct)(valid|obs\w*)"
        r"|valid(percent|pct)|(daten)?(verfue?gbarkeit|abdeckung)|cobertura|copertura"
        r"|(tauxde)?(couverture|saisie|representativite)|kompletnosc",
    ),
    "days": (r"(n|num|numberof)(valid)?days|validday(s|count)|days(valid|measured|withdata)",),
    "pollutant": (
        r"(air)?pollutant(name|id|code)?|(aqs)?param(eter)?(name|code|desc)?|component(caption|name)?"
        r"|species|compound|variable|(luft)?schadstoff|komponente|polluant|parametre|contaminante"
        r"|gas|substance|analyte|parametro|magnitud|inquinante|poluente|stof|zanieczyszczenie|污染物",
    ),
    "statistic": (
        r"stat(istic|istik|istique)?s?(shortname|name|type)?|estadistic[oa]|kennwert|metric(used)?"
        r"|(data)?agg(regation)?(type|process)?(id)?|(averaging|avg)(time|period|interval|hours)?"
        r"|(sample)?duration|pollutantstandard|mittelung\w*",
    ),
    "flag": (
        rf"{_OZONE}(is)?(in)?(valid(ity|ated|ation|e|o|ez|ite|ita|ade)?|(un)?gue?ltig(keit)?|geldig"
        r"|waznosc|platnost|flag(s|ged)?|numflag|q[acf]|qaqc|quality(flag|code|control)|qualifiers?"
        r"|dataquality|codequalite|excluded?|rejected|outlier|suspect|usable|bandera|kennzeichen)"
        rf"(flag|code|status|id|indicator|ok|passed)?{_OZONE}",
    ),
}
SITE_CODES = (*PATTERNS["site"][:2], "id|code")
SURELY_POLLUTANT = (
    r"(air)?pollutant.*|(aqs)?param(eter)?(name|code|desc)|(luft)?schadstoff|polluant"
)
SURELY_STATISTIC = r"statistic(shortname|name)?|dataaggregationprocess(id)?"
YES_OR_NO_FLAG = rf"{_OZONE}(is)?(ok|good|bad|use|keep|drop|accept(ed)?|included?|fault|passed)"
MAYBE_FLAG = (
    rf"{_OZONE}(status|statut|estado|stato|qual(ity|itat|ite|ita)|calidad)(code)?"
    r"|.*(flag|valid|quality).*|q[ac].*|.*q[ac](code|status|level)?"
    r"|[vfq]|.*flg|(null|error|fault)(data)?code"
)
"""A title that a flag may have, and so may a harmless description."""
REMARK = r".*(remark|comment|note|status|bemerk|observacion).*"
_OZONE_TITLE = (
    rf"({_DETAIL}|{_AMOUNT})*(ozon[eo]?|o3|mda[18])({_DETAIL}|{_AMOUNT}|o3|ozone|mda[18])*"
)
_VALUE_PATTERNS = (
    rf"({_DETAIL}|{_AMOUNT})*{_AMOUNT}{_DETAIL}*",
    rf"{_DETAIL}*(ppbv?|ppmv?|[uμ]gm3|measurement|result|reading){_DETAIL}*",
)
# With one of these words, a column is about the ozone but does not hold its measurements.
_ABOUT_OZONE = re.compile(
    r"flag|valid|status|qa|qc|qual|unit|einheit|aqi|index|capture|cover|complet|percent$|pct$|count"
    r"|days|date|(?<![18])(?<![18]_)(time|hour)$|method|instrument|monitor|site|station|code|id$"
    r"|season$|anomal|model|forecast|predict|trend|slope|diff|err|precision|limit|standard|column"
    r"|categor|class|rank|source|_obs$|lod|(?<![a-z])(lower|upper|log|ratio|lag)(?![a-z])"
)
_HEADER_WORD = re.compile("|".join(chain(ROLES, ["date.*"], _VALUE_PATTERNS, *PATTERNS.values())))


def is_familiar(key: str) -> bool:
    """Whether a column with this key could fill a role, which marks its line as the header."""
    if len(key) >= 60:
        return False
    return bool(_HEADER_WORD.fullmatch(squashed(key))) or (key.count("_") < 5 and is_ozone(key))


def is_ozone(key: str) -> bool:
    """Whether a title says that its column holds concentrations of ozone."""
    is_about = _ABOUT_OZONE.search(key.replace("mixing_ratio", "")) or key.endswith("_measured")
    return pollutants.is_ozone(key) and statistic_in(key).is_level and not is_about


def is_of_statistics(title: str) -> bool:
    return bool(re.fullmatch(PATTERNS["statistic"][0], squashed(key_of(title))))


def possible_values(keys: list[str], strictly: bool = False) -> list[str]:
    """The keys that may hold the ozone, by the plainest kind of title among them."""

    def matching(pattern: str) -> list[str]:
        found = [key for key in keys if re.fullmatch(pattern, squashed(key)[:50])]
        return [key for key in found if statistic_in(key).is_level]

    # AirNow's OZONE_Measured says only whether a site measures it.
    plain = matching(_OZONE_TITLE)
    found = matching("value") or [key for key in plain if is_ozone(key)] or plain
    # Other titles of ozone compete with these if they too name a statistic.
    loose = [] if strictly else [key for key in keys if is_ozone(key) and key not in found]
    if found and found != ["value"]:
        return found + [key for key in loose if statistic_in(key).hours]
    found = found or matching(_VALUE_PATTERNS[0]) or loose or matching(_VALUE_PATTERNS[1])
    return found or ([] if strictly else [key for key in keys if _is_statistic(key)])


def _is_statistic(key: str) -> bool:
    """A title such as "4th max" or "daily max 8h", which leaves the pollutant unsaid."""
    statistic = statistic_in(key)
    return (statistic.is_fourth or statistic.hours == 8) and is_name(key.removesuffix("_value"))


def parse_columns(columns: Columns) -> list[tuple[str, str]]:
    """Each role with the title of its column, from a mapping or from ``role=title,...``."""
    if isinstance(columns, Mapping):
        lists = {r: t if isinstance(t, list | tuple) else [t] for r, t in columns.items()}
        pairs = [(str(role), str(title)) for role, titles in lists.items() for title in titles]
    else:
        # A title may hold a comma.
        parts = re.split(r",(?=\s*\w+\s*=)", str(columns))
        pairs = [(part.partition("=")[0], part.partition("=")[2]) for part in parts]
    named = [(role.strip().lower(), title.strip()) for role, title in pairs]
    if not all(role in ROLES and title for role, title in named):
        raise SSTQRError(
            f"Cannot read the columns {columns!r}. Write them like site=Station,value=O3, for any "
            f"of {', '.join(ROLES)}."
        )
    return named
