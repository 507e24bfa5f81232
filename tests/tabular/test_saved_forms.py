"""However a table was saved, it reads the same or is refused in plain words."""

import gzip
import io
import re
from contextlib import suppress

import pandas as pd
import pytest
from hypothesis import given, strategies as st

from sstqr_core import SSTQRError, read_observations
from sstqr_core.tabular import blocks, containers, limits
from tests.bad_tables import zipped
from tests.observations.samples import (
    ANNUAL,
    MONITOR_YEARS,
    TIDY,
    TRENDS,
    account_of,
    as_csv,
    daily_rows,
    is_balanced,
    summer,
)

SAMPLES = {"tidy": TIDY, "trends": TRENDS, "annual": ANNUAL, "monitor years": MONITOR_YEARS}
SAMPLES["daily"] = as_csv(*daily_rows(summer()))


def parsed(text):
    return pd.read_csv(io.StringIO(text))


FORMS = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip with a folder": lambda text: zipped({"a/": "", "a/b.csv": text, "__MACOSX/._b.csv": "\0"}),
    "latin-1": lambda text: text.encode("latin-1"),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-be"),
    "old line ends": lambda text: text.replace("\n", "\r"),
    "lost zeros": lambda text: parsed(text).to_csv(lineterminator="\r\n"),
    "decimal comma": lambda text: parsed(text).to_csv(sep=";", decimal=",", index=False),
    "upper case": lambda text: re.sub(".*", lambda header: header[0].upper(), text, count=1),
    "title and notes": lambda text: f"Ozone, by year\n\n{text},,,\nSource: made up\n",
}


@pytest.mark.parametrize("sample", SAMPLES)
@pytest.mark.slow
def test_every_form_gives_the_same_table(save, sample):
    text = SAMPLES[sample]
    clean = read_observations(save(text))
    for name, form in FORMS.items():
        pd.testing.assert_frame_equal(read_observations(save(form(text))), clean, obj=name)
    pd.testing.assert_frame_equal(read_observations(parsed(text)), clean)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n", "is empty"),
        (b"\x89HDF\r\n\x1a\n\0\0\0\0", "not a text table"),
        ("<!DOCTYPE html><p>Not found", "web page"),
        (zipped({"a.csv": ANNUAL})[:-30], "cut off"),
        (gzip.compress(ANNUAL.encode())[:-30], "cut off"),
        (zipped({"a.pdf": "x"}), "holds no CSV"),
        ("site,year,value\na,2020,70\n", "no column lon, lat"),
    ],
    ids=range(7),
)
def test_unusable_files_are_named(save, content, message):
    with pytest.raises(SSTQRError, match=rf"ozone\.csv.*{message}"):
        read_observations(save(content))


def test_one_stray_byte_does_not_garble_every_accent(save):
    frame = read_observations(save(TIDY.encode().replace(b"Dry", b"Dr\xff")))
    assert frame["name"][0] == "Cañada Alta"
    assert "stray bytes" in account_of(frame)


def test_missing_sources(tmp_path):
    for source, message in ((tmp_path / "no", "not exist"), (tmp_path, "folder"), ([], "No file")):
        with pytest.raises(SSTQRError, match=message):
            read_observations(source)


@pytest.mark.parametrize("form", ["gzip", "zip with a folder"])
def test_the_size_limit_applies_after_unpacking(save, monkeypatch, form):
    monkeypatch.setattr(limits, "MAX_BYTES", 5000)
    with pytest.raises(SSTQRError, match="holds more than"):
        read_observations(save(FORMS[form](TIDY * 100)))


@given(
    sample=st.sampled_from(list(SAMPLES.values())),
    cut=st.floats(0, 1),
    length=st.integers(0, 40),
    noise=st.text('0123456789,;."\n\r-e Nñ\0', max_size=6),
)
def test_a_damaged_file_gives_a_sound_table_or_our_error(
    tmp_path_factory, sample, cut, length, noise
):
    start = int(cut * len(sample))
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes((sample[:start] + noise + sample[start + length :]).encode())
    try:
        frame = read_observations(path)
    except SSTQRError:
        return
    assert frame["value"].between(1, 700).all()
    assert frame[["site", "lon", "lat", "year"]].notna().all(axis=None)
    assert is_balanced(frame)


def _binary(writer):
    file = io.BytesIO()
    getattr(parsed(TIDY), writer)(file, index=False)
    return file.getvalue()


CONTAINERS = {
    "xlsx": _binary("to_excel"),
    "parquet": _binary("to_parquet"),
    "json": parsed(TIDY).to_json(orient="records").encode(),
    "zip": zipped({"a.csv": TIDY}),
    "gzip": gzip.compress(TIDY.encode()),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_containers_are_known_by_content(save, kind):
    assert read_observations(save(CONTAINERS[kind])).equals(read_observations(save(TIDY)))


@pytest.mark.parametrize("kind", CONTAINERS)
@given(cut=st.floats(0, 1), length=st.integers(0, 8), noise=st.binary(max_size=8))
def test_a_damaged_container_gives_a_table_or_our_error(tmp_path_factory, kind, cut, length, noise):
    content = CONTAINERS[kind]
    start = int(cut * len(content))
    path = tmp_path_factory.getbasetemp() / "damaged"
    path.write_bytes(content[:start] + noise + content[start + length :])
    with suppress(SSTQRError):
        assert read_observations(path)["value"].between(1, 700).all()


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(containers, "SNIFFED_BYTES", 2000)
    monkeypatch.setattr(blocks, "BLOCK_BYTES", 3000)
    monkeypatch.setattr(blocks, "CHUNK_ROWS", 60)


@pytest.mark.slow
def test_a_streamed_file_reads_like_a_small_one(save, request):
    text = SAMPLES["daily"]
    clean = read_observations(save(text), metric="8h-mean")
    request.getfixturevalue("small_blocks")
    for name, form in {**FORMS, "plain": str, "joined": lambda text: text * 2}.items():
        frame = read_observations(save(form(text)), metric="8h-mean")
        assert frame.equals(clean) and is_balanced(frame), name
    with pytest.raises(SSTQRError, match="line 125: Date Local"):
        read_observations(save(text.replace("2020-09-01", "2020-09-31")))
    with pytest.raises(SSTQRError, match=r"line 154: .* cut off"):
        read_observations(save(text[:-30]))


def test_the_limit_on_rows(save, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    with pytest.raises(SSTQRError, match="more than 100 rows"):
        read_observations(save(SAMPLES["daily"]))
