"""One visitor's temporary files, under names of our own."""

import secrets
import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path

from dashboard.settings import SETTINGS
from sstqr_core import SSTQRError

_LONGEST_NAME = 120
_MOST_FILES = 100


@dataclass(frozen=True)
class Upload:
    name: str
    """The visitor's own text. It is only ever shown."""
    size: int
    path: Path
    is_replacement: bool


class Workspace:
    def __init__(self) -> None:
        self.uploads: list[Upload] = []
        self._folder: Path | None = None
        self._arriving: Upload | None = None

    def new_path(self) -> Path:
        if self._folder is None:
            self._folder = Path(tempfile.mkdtemp(prefix="sstqr-"))
            # Also when the server stops with the page still open.
            self._remove = weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        return self._folder / secrets.token_hex(8)

    def begin(self, name: str, size: int) -> None:
        self.abandon()
        name = "".join(filter(str.isprintable, name))[:_LONGEST_NAME] or "Your file"
        if size <= 0:
            raise SSTQRError(f"{name} is empty. Choose a file with data in it.")
        others = [each for each in self.uploads if each.name != name]
        if size + sum(each.size for each in others) > 1e6 * SETTINGS.max_upload_mb:
            raise SSTQRError(
                f"{name} ({size / 1e6:,.0f} MB) would pass this server’s limit of "
                f"{SETTINGS.max_upload_mb:,g} MB of uploads. Remove other files, zip a table, "
                "or use the command line."
            )
        if len(others) >= _MOST_FILES:
            raise SSTQRError(
                f"{name} would pass this server’s limit of {_MOST_FILES} files. "
                "Put them in one zip."
            )
        self._arriving = Upload(name, size, self.new_path(), len(others) < len(self.uploads))

    def append(self, chunk: bytes) -> Upload | None:
        """The upload, once it is whole."""
        if (upload := self._arriving) is None:
            raise SSTQRError("The upload was interrupted. Choose the file again.")
        try:
            with upload.path.open("ab") as file:
                missing = upload.size - file.tell() - len(chunk)
                if missing >= 0:
                    file.write(chunk)
        except OSError as error:
            self.abandon()
            raise SSTQRError(
                f"The server could not store {upload.name}: {error.strerror}. Tell whoever runs it."
            ) from error
        if missing < 0:
            self.abandon()
            raise SSTQRError(f"{upload.name} changed while it was being sent. Choose it again.")
        if missing:
            return None
        self._arriving = None
        return upload

    def abandon(self) -> None:
        """Forget any upload that is not whole."""
        if self._arriving:
            self._arriving.path.unlink(missing_ok=True)
        self._arriving = None

    def keep(self, upload: Upload) -> None:
        """A file chosen again, as after mending it, replaces the earlier one."""
        for earlier in [each for each in self.uploads if each.name == upload.name]:
            self.remove(earlier.path.name)
        self.uploads.append(upload)

    def remove(self, key: str) -> None:
        for upload in [each for each in self.uploads if each.path.name == key]:
            self.uploads.remove(upload)
            upload.path.unlink(missing_ok=True)

    def close(self) -> None:
        if self._folder:
            self._remove()
