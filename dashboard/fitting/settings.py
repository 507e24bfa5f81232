"""What the server offers for fitting, and how much visitors may use."""

from dataclasses import dataclass
from pathlib import Path


@dataclass
class Settings:
    data: tuple[Path, ...] = ()
    """The files given with ``--data``."""
    fits_at_once: int = 1
    reads_at_once: int = 2
    """Counted apart, so that a read never waits for someone's long fit."""
    jobs_waiting: int = 8
    job_minutes: float = 60
    job_megabytes: float = 4000
    upload_megabytes: float = 500
    """All that one visitor has uploaded and not removed."""
    upload_files: int = 100
    own_posteriors: int = 6
    """How many one page may fit or upload, since each stays in memory."""


SETTINGS = Settings()
