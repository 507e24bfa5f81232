"""One browser tab's fits, kept on disk for a while so that a reload finds them in any process.

The tab holds a secret key, which is in no address. An open page keeps its folder fresh, and every
process that has kept any removes those that have gone stale.
"""

import atexit
import getpass
import hashlib
import json
import os
import secrets
import shutil
import stat
import tempfile
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

KEPT_SECONDS = 540
"""Bokeh notices a closed page within 32 seconds, so with a round this stays under ten minutes."""
_ROUND_SECONDS = 20
_HOLDERS: dict["KeptFits", Path] = {}
_EVER_HELD: set[Path] = set()


class KeptFit(NamedTuple):
    id: str
    title: str
    path: Path


class KeptFits:
    def __init__(self) -> None:
        self.key = ""
        """Empty until there is something to find with it."""

    def keep(self, fit: KeptFit, user: str) -> None:
        """Move its file here. If the disk refuses, the fit only fails to outlast a reload."""
        try:
            key = self.key or secrets.token_urlsafe(32)
            folder = _folder_of(key, user)
            folder.mkdir(exist_ok=True)
            self._hold(key, folder)
            name = str(time.time_ns())
            shutil.move(fit.path, folder / f"{name}.nc")
            (folder / f"{name}.json").write_text(json.dumps([fit.id, fit.title]), "utf-8")
        except OSError:
            fit.path.unlink(missing_ok=True)

    def claim(self, key: str, user: str) -> list[KeptFit]:
        """What that user kept under that key, oldest first; nothing if it has gone stale."""
        try:
            sweep()
            folder = _folder_of(key, user)
            os.utime(folder)
            fits = [
                KeptFit._make([*json.loads(note.read_text("utf-8")), note.with_suffix(".nc")])
                for note in sorted(folder.glob("*.json"))
            ]
        except (OSError, ValueError):
            return []
        self._hold(key, folder)
        return fits

    def let_go(self) -> None:
        _HOLDERS.pop(self, None)

    def _hold(self, key: str, folder: Path) -> None:
        self.key, _HOLDERS[self] = key, folder
        _EVER_HELD.add(folder)
        _start_rounds(os.getpid())


def sweep() -> None:
    """Freshen the folders of this process's open pages, and remove all that are stale."""
    for folder in list(_HOLDERS.values()):
        with suppress(OSError):
            os.utime(folder)
    with suppress(OSError):
        for folder in list(_root().iterdir()):
            with suppress(OSError):
                if time.time() - folder.stat().st_mtime > KEPT_SECONDS:
                    shutil.rmtree(folder)
                    _EVER_HELD.discard(folder)


@cache
def _start_rounds(process: int) -> None:
    def go_round() -> None:
        while True:
            time.sleep(_ROUND_SECONDS)
            sweep()

    def remove_all() -> None:
        for folder in list(_EVER_HELD):
            shutil.rmtree(folder, ignore_errors=True)

    threading.Thread(target=go_round, daemon=True).start()
    atexit.register(remove_all)


def _folder_of(key: str, user: str) -> Path:
    return _root() / hashlib.sha256(json.dumps([key, user]).encode()).hexdigest()


def _root() -> Path:
    """Its name can be guessed, so one that someone else made or can read is refused."""
    owner = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    root = Path(tempfile.gettempdir(), f"sstqr-kept-{owner}")
    root.mkdir(mode=0o700, exist_ok=True)
    found = root.lstat()
    is_private = isinstance(owner, str) or (found.st_uid == owner and not found.st_mode & 0o077)
    if not (stat.S_ISDIR(found.st_mode) and is_private):
        raise PermissionError(f"{root} is not this user's own")
    return root
