import os
import tempfile
import time

import pytest

from dashboard.fitting.keeping import KEPT_SECONDS, KeptFit, KeptFits, sweep


@pytest.fixture
def kept(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    fits = KeptFits()
    for name in ("first", "second"):
        (tmp_path / name).write_text(name)
        fits.keep(KeptFit(f"own-{name}", f"Peñuelas {name}", tmp_path / name), "ana")
    return fits


def age(tmp_path, seconds):
    (folder,) = tmp_path.glob("sstqr-kept-*/*")
    os.utime(folder, (time.time() - seconds,) * 2)


def test_only_the_key_and_its_user_find_the_fits(kept):
    found = KeptFits().claim(kept.key, "ana")
    assert [(fit.title, fit.path.read_text()) for fit in found] == [
        ("Peñuelas first", "first"),
        ("Peñuelas second", "second"),
    ]
    assert kept.key not in str(found[0].path)
    for key, user in (
        (kept.key, "bo"),
        ("", "ana"),
        ("..", "ana"),
        (found[0].path.parent.name, "ana"),
    ):
        assert KeptFits().claim(key, user) == []


def test_they_last_while_the_page_is_open_and_then_under_ten_minutes(kept, tmp_path):
    age(tmp_path, 3600)
    sweep()
    assert len(list(tmp_path.rglob("*.nc"))) == 2
    kept.let_go()
    age(tmp_path, KEPT_SECONDS - 30)
    sweep()
    assert len(list(tmp_path.rglob("*.nc"))) == 2
    age(tmp_path, KEPT_SECONDS + 1)
    assert (KeptFits().claim(kept.key, "ana"), list(tmp_path.rglob("*.nc"))) == ([], [])


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="no Unix permissions")
def test_a_folder_that_others_can_read_is_not_used(kept, tmp_path):
    next(tmp_path.glob("sstqr-kept-*")).chmod(0o755)
    (tmp_path / "third").write_text("third")
    (other := KeptFits()).keep(KeptFit("own-third", "", tmp_path / "third"), "ana")
    assert (other.key, other.claim(kept.key, "ana"), (tmp_path / "third").exists()) == (
        "",
        [],
        False,
    )
