"""Notes and progress, which go to standard error so that results can be piped."""

import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sstqr_core.errors import SSTQRError
from sstqr_core.files import check_writable


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


@contextmanager
def already_noted(messages: list[str]) -> Iterator[None]:
    """Keep ``messages`` from being shown a second time as warnings."""
    with warnings.catch_warnings():
        for message in messages:
            warnings.filterwarnings("ignore", re.escape(message))
        yield


def check_output(output: Path | None, inputs: list[Path] | None) -> None:
    """Refuse, before any work, an output that cannot be written or that is one of the inputs."""
    if output is None:
        return
    check_writable(output)
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs or []):
        raise SSTQRError(f"{output} is also an input, and would be lost. Choose another name.")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Yield a function that takes a stage's name and the share done."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1, visible=False)
        yield lambda stage, done: bar.update(task, description=stage, completed=done, visible=True)
