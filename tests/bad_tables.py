"""Small files that unpack to far more than any table does, each with the words that refuse it."""

import bz2
import gzip
import io
import struct
import zipfile
import zlib

import openpyxl
import pyarrow as pa
from pyarrow import parquet

HEADER = b"site,lon,lat,year,value\n"
ROWS = b"Hilltop,-83.00,40.00,2019,71.00\n" * 2**15  # 1 MB
SHEET = "xl/worksheets/sheet1.xml"


def deflated(start, piece, copies):
    """Blocks that share no history can be repeated, so gigabytes take no time to make."""
    packer = zlib.compressobj(9, wbits=-15)
    first, block = (packer.compress(x) + packer.flush(zlib.Z_FULL_FLUSH) for x in (start, piece))
    return first + block * copies + packer.flush()


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def forged(name, packed, size, *, method=zipfile.ZIP_DEFLATED, entries=1, beside=None):
    """A zip whose directory says that ``packed`` unpacks to ``size``, and may list it often."""
    file = io.BytesIO(zipped(beside or {}))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr(name, packed)
        entry = archive.getinfo(name)
        entry.compress_type, entry.file_size = method, size
        archive.filelist += [entry] * (entries - 1)
    return file.getvalue()


def honest_zip(megabytes):
    return forged("a.csv", deflated(HEADER, ROWS, megabytes), len(HEADER) + megabytes * len(ROWS))


def gzipped(start, piece, copies):
    return gzip.compress(start) + gzip.compress(piece) * copies


def nested(name):
    """Sixteen copies at each of eight levels."""
    content = honest_zip(1)
    for _ in range(8):
        content = zipped({f"{copy}{name}": content for copy in range(16)})
    return content


def listing_itself():
    """Its one entry's data run on over the zip's own directory."""
    content = bytearray(forged("a.csv", b"PK\x03\x04", 4, method=zipfile.ZIP_STORED))
    struct.pack_into("<II", content, content.index(b"PK\x01\x02") + 20, *[len(content)] * 2)
    return content


def workbook_parts():
    file, book = io.BytesIO(), openpyxl.Workbook()
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist() if name != SHEET}


def sheet(rows, prolog=""):
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return f'{prolog}<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'.encode()


def workbook(rows, prolog=""):
    return zipped(workbook_parts() | {SHEET: sheet(rows, prolog)})


def long_workbook(size):
    rows = b"<row><c><v>70</v></c></row>" * 40_000
    packed = deflated(sheet("").partition(b"</sheetData>")[0], rows, 1_200)
    return forged(SHEET, packed, size or 1_200 * len(rows), beside=workbook_parts())


def laughing_workbook():
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    cell = '<row><c t="inlineStr"><is><t>&e10;</t></is></c></row>'
    return workbook(cell, f'<!DOCTYPE worksheet [<!ENTITY e0 "ozone">{entities}]>')


def repeated_parquet(site, rows):
    file = io.BytesIO()
    same = pa.repeat(pa.scalar(0, pa.int8()), min(rows, 10**6))
    cells = {"site": site, "lon": -83.0, "lat": 40.0, "year": 2019, "value": 71.0}
    part = pa.table({key: pa.DictionaryArray.from_arrays(same, [x]) for key, x in cells.items()})
    with parquet.ParquetWriter(file, part.schema, store_schema=False) as writer:
        for _ in range(rows // len(part)):
            writer.write_table(part)
    return file.getvalue()


EXPANDS = "times its size"
BAD_TABLES = {
    "20-gb.zip": (lambda: honest_zip(20_000), "more than 10 GB"),
    "9-gb.zip": (lambda: honest_zip(9_000), EXPANDS),
    "lying.zip": (lambda: forged("a.csv", deflated(HEADER, ROWS, 9_000), 1_000), "damaged"),
    "lying-bzip2.zip": (
        lambda: forged("a.csv", bz2.compress(bytes(2**24)), 1_000, method=zipfile.ZIP_BZIP2),
        "unusual compression",
    ),
    "nested.zip": (lambda: nested(".zip"), "holds no CSV"),
    "nested-as-csv.zip": (lambda: nested(".csv"), "not a workbook"),
    "listing-itself.zip": (listing_itself, "damaged"),
    "overlapping.zip": (
        lambda: forged("a.csv", deflated(HEADER, ROWS, 4), 4 * len(ROWS), entries=2_000),
        "damaged",
    ),
    "many-entries.zip": (lambda: zipped({f"{n}.csv": HEADER for n in range(5_000)}), "tables"),
    "20-gb.csv.gz": (lambda: gzipped(HEADER, ROWS, 20_000), EXPANDS),
    "blank-lines.csv.gz": (lambda: gzipped(HEADER, b"\n" * 2**20, 20_000), EXPANDS),
    "spaces.json.gz": (lambda: gzipped(b"[{", b" " * 2**20, 20_000), EXPANDS),
    "gzip-in.zip": (lambda: zipped({"a.csv.gz": gzipped(HEADER, ROWS, 2_000)}), EXPANDS),
    "gzips-in.zip": (
        lambda: zipped(dict.fromkeys(map("{}.gz".format, range(900)), gzipped(HEADER, ROWS, 3))),
        EXPANDS,
    ),
    "one-line.csv": (lambda: b"ozone," * 2**23, "line of over 1 MB"),
    "one-line.csv.gz": (lambda: gzipped(b"", b"ozone," * 2**18, 20_000), "line of over 1 MB"),
    "one-row.csv": (lambda: HEADER + b"7" * 2**26, "line of over 1 MB"),
    "long.xlsx": (lambda: long_workbook(None), EXPANDS),
    "lying.xlsx": (lambda: long_workbook(1_000), "damaged"),
    "wide.xlsx": (lambda: workbook('<row><c r="XFD1"><v>1</v></c></row>' * 100_000), EXPANDS),
    "far-row.xlsx": (lambda: workbook('<row r="2000000000"><c><v>1</v></c></row>'), EXPANDS),
    "entities.xlsx": (laughing_workbook, "damaged"),
    "same-row.parquet": (lambda: repeated_parquet("Hilltop", 30_000_000), EXPANDS),
    "long-text.parquet": (lambda: repeated_parquet("x" * 50_000, 1_000_000), EXPANDS),
}
