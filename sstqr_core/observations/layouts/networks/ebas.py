"""EBAS's NASA Ames files, whose header says where and what each column of numbers is."""

import csv
import re

import numpy as np
import pandas as pd

from sstqr_core.errors import SSTQRError
from sstqr_core.observations.columns import pollutants, units
from sstqr_core.tabular import AmesFile

# The flags that EBAS classes as invalid, missing or hidden. All from 800 up are too.
_INVALID_FLAGS = """251 256 259 260 277 278 389 391 393 395 451 452 456 459 460 471 477 478 530 533
534 540 541 549 565 566 567 568 578 591 593 599 620 635 641 646 658 659 663 664 666 669 670 677 681
682 683 684 685 699 701 750 783 784 799"""
_OVERRIDING_FLAG = 100
_LONGEST_DAYS = 50_000


def table_of(file: AmesFile) -> pd.DataFrame:
    """A row for each time and each column of mean ozone, in ppb where the file has both units."""
    pairs = (line.partition(":") for line in file.comments)
    header = {tag.strip().lower(): text.strip().strip('"') for tag, _, text in pairs}
    if "station code" not in header or not file.variables[0].lower().startswith("days"):
        raise SSTQRError(f"{file.name} is a NASA Ames file, but not EBAS's. Save it as a table.")
    described = {n: header | _tags(text) for n, text in enumerate(file.variables) if n > 1}
    ozone = {n: tags for n, tags in described.items() if pollutants.is_name(tags["component"])}
    ozone = {n: tags for n, tags in ozone.items() if pollutants.is_ozone(tags["component"])}
    means = {n: t for n, t in ozone.items() if t.get("statistics", "mean").endswith("mean")}
    if not means:
        held = {tags["statistics"] + " of ozone" for tags in ozone.values()} or {
            tags["component"] for tags in described.values() if not _is_flag(tags)
        }
        raise SSTQRError(
            f"{file.name} holds {', '.join(sorted(held)[:4])}, not ozone's hourly means. Give a "
            "file of those."
        )
    in_ppb = {n: t for n, t in means.items() if units.unit_named(t.get("unit", "")) == "ppb"}
    parts = [_rows(file, number, described) for number in in_ppb or means]
    if len(parts) > 1:
        parts = [part.assign(Instrument=number) for number, part in enumerate(parts, 1)]
    return pd.concat(parts, ignore_index=True)


def _tags(variable: str) -> dict[str, str]:
    """From a line such as ``ozone, ug/m3, Statistics=arithmetic mean``."""
    component, *rest = next(csv.reader([variable[:50_000]], skipinitialspace=True), None) or [""]
    pairs = (item.partition("=") for item in rest[1:])
    tags = {tag.strip().lower(): text.strip() for tag, _, text in pairs}
    return tags | {"component": component} | ({"unit": rest[0]} if rest else {})


def _is_flag(tags: dict[str, str]) -> bool:
    return tags["component"].startswith("numflag")


def _rows(file: AmesFile, number: int, described: dict[int, dict[str, str]]) -> pd.DataFrame:
    tags = described[number]
    # A column of flags covers the columns before it, back to the last one.
    flags = [n for n, other in described.items() if n > number and _is_flag(other)]
    unit, temperature = tags.get("unit", ""), tags.get("volume std. temperature", "")
    if units.unit_named(unit) == units.MICROGRAMS and units.celsius_in(temperature) is not None:
        unit = f"{unit} at {temperature}"
    days = np.where(np.abs(file.numbers[:, :2]) < _LONGEST_DAYS, file.numbers[:, :2], np.nan)
    times = np.datetime64(file.reference_date, "s") + (days * 1440).round().astype("m8[m]")
    return pd.DataFrame(
        {
            "EBAS station code": tags["station code"],
            "Station name": tags.get("station name", ""),
            "Longitude": tags.get("station longitude", tags.get("measurement longitude", "")),
            "Latitude": tags.get("station latitude", tags.get("measurement latitude", "")),
            "Start": times[:, 0],
            "End": times[:, 1],
            "Ozone": file.numbers[:, number],
            "Unit": unit,
            "Validity": _validity(file.numbers[:, flags[0]]) if flags else "valid",
        }
    )


def _validity(numflags: np.ndarray) -> np.ndarray:
    """Each number holds its flags after the point, three digits each."""
    distinct, which = np.unique(numflags, return_inverse=True)
    invalid = set(map(int, _INVALID_FLAGS.split())) | set(range(800, 1000))
    words = []
    for number in distinct:
        flags = set(map(int, re.findall(r"\d{3}", f"{number:.15f}".partition(".")[2])))
        is_valid = _OVERRIDING_FLAG in flags or flags.isdisjoint(invalid)
        words.append("valid" if is_valid else "invalid")
    return np.array(words, object)[which]
