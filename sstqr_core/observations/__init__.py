"""Files in, one tidy table out.

``unpacking`` and ``containers`` give tables, ``splitting`` finds their cells, ``sheets`` names the
columns, ``formats`` recognises the layout and reads it, ``days`` makes years of days, ``rules``
applies what all formats share, and ``account`` tells what became of each row.
"""

from sstqr_core.observations.points import read_points
from sstqr_core.observations.reading import read_observations

__all__ = ["read_observations", "read_points"]
