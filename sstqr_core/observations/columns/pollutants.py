"""Which pollutant a title or a cell names."""

import re

from sstqr_core.observations.columns.titles import plain

_OZONE = re.compile(
    r"ozon|otsoni|(?<![nsch])o_?3(?![0-9]{2})|mda_?[18]|озон|οζον|臭氧|オゾン|오존|^44201"
    r"|pollutant_7$|(?<=conc)o3"
)
_OTHERS = (
    r"no_?[2xy3]|so_?[2x4]|co_?2|pm_?(10|2_?5|1)|nh_?[34]|hno3|ch4|c6h6|h2s|tsp|voc|bc"
    r"|(nitr[oi]|sul(f|ph)|carbon|partic|benz|stick?stof|schwefel|feinstaub|fijnstof|dioxyde"
    r"|dioxido|biossido|monox)[a-z]*|(42[146]0[1-3]|8[18][15]0[12])"
)
_OTHER = re.compile(rf"(?<![a-z0-9])({_OTHERS})(?![a-z0-9])")


def is_ozone(text: str) -> bool:
    return bool(_OZONE.search(plain(text))) and not is_another(text)


def is_another(text: str) -> bool:
    """Whether another pollutant is named. CO and NO are not looked for: they mean much else."""
    return bool(_OTHER.search(plain(text)))


def is_name(cell: str) -> bool:
    """Whether a cell is the name of one pollutant and little else, unlike "Ozone Park"."""
    detail = r"(_?([18]_?h(ou)?r?|max|mean|avg|conc|dioxide|monoxide|matter|ppb|ppm|[uμ]g_?m_?3))*"
    name = r"o_?3|ozon[eo]?|ozonio|44201|озон|臭氧|オゾン|오존|no_?[2x]|so_?2|pm_?(10|2_?5)"
    return bool(re.fullmatch(rf"({name}|(nitrogen|sul(f|ph)ur)_dioxide){detail}", plain(cell[:60])))


def is_quantity(cell: str) -> bool:
    """Whether a cell names any pollutant, or the weather that is measured beside it."""
    weather = r"co|no|temp(erature)?|air_temp\w*|rh|\w*humidity|w[sd]|wind\w*|pressure|precip\w*"
    return is_ozone(cell) or is_another(cell) or bool(re.fullmatch(weather, plain(cell[:60])))
