"""Whether a download is the AirData file that it claims to be."""

import csv
import io
import zipfile
import zlib
from pathlib import Path

from sstqr_core.observations.metrics import Metric

_LARGEST_UNPACKED_BYTES = 500_000_000


def size_allowance(metric: Metric) -> int:
    """How many times larger than an annual or daily file this metric's may be."""
    return 10 if metric.is_daily and metric.hours == 1 else 1


def fault_in(path: Path, year: int, metric: Metric) -> str | None:
    """What is wrong with the file, in words, or None."""
    with path.open("rb") as stream:
        start = stream.read(512).lstrip()
    if start.startswith(b"<"):
        return "the server sent a web page in place of the file"
    try:
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if size > _LARGEST_UNPACKED_BYTES * size_allowance(metric):
                return "the zip unpacks to far more than such a file does"
            if archive.testzip() is not None:
                return "the zip is damaged"
            names = [name for name in archive.namelist() if name.lower().endswith(".csv")]
            first_rows = [_first_row(archive, name) for name in names]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, csv.Error):
        return "what arrived is not a whole zip"
    title, kind = ("Date Local", "daily or hourly") if metric.is_daily else ("Year", "annual")
    years = {str(row[title])[:4] for row in first_rows if {"Parameter Code", title} <= set(row)}
    if not years:
        return f"the zip holds no AirData {kind} table"
    return None if years == {str(year)} else "the zip holds another year"


def _first_row(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    with archive.open(name) as member:
        text = member.read(64_000).decode("utf-8-sig", errors="replace")
    return next(csv.DictReader(io.StringIO(text, newline="")), {})
