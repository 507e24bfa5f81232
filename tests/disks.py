"""A disk that fills."""

from contextlib import contextmanager

import pytest


@contextmanager
def full_disk(room=2_000):
    """Writing any file beyond ``room`` bytes fails."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
