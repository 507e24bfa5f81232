"""The posteriors that come with SSTQR."""

from pathlib import Path

from sstqr_core.files import shipped
from sstqr_core.posterior.posterior import Posterior
from sstqr_core.posterior.storage import write_tree

_OPENS_FIRST = "us-8h-4th-2006-2015"


def shipped_posteriors() -> dict[str, Path]:
    """Their files by id: the nation before California, 8-hour before 1-hour."""

    def order(name: str) -> tuple[bool | str, ...]:
        return name != _OPENS_FIRST, "paper" in name, name[:2] != "us", "-1h" in name, name

    paths = {path.stem: path for path in shipped("posteriors").glob("*.nc")}
    return {name: paths[name] for name in sorted(paths, key=order)}


def locate(name: Path) -> Path:
    """``name`` itself if there is such a file, or else the shipped posterior with that id."""
    return name if name.exists() else shipped_posteriors().get(str(name), name)


def save_for_shipping(posterior: Posterior, path: Path) -> None:
    """Save the coefficients alone, in 16 bits: no observation, and nothing per monitor."""
    write_tree(posterior._tree.drop_nodes("observed_data"), path, pack=True)
