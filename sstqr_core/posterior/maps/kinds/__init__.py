"""The kinds of map. A file here that defines ``KIND`` is offered everywhere with no other edit."""

from importlib import import_module
from pkgutil import iter_modules

from sstqr_core.posterior.maps.kind import MapKind, Quantity

_FOUND = (import_module(f"{__name__}.{module.name}").KIND for module in iter_modules(__path__))
MAP_KINDS: dict[str, MapKind] = {
    kind.name: kind for kind in sorted(_FOUND, key=lambda kind: kind.position)
}
QUANTITIES = {name: kind for name, kind in MAP_KINDS.items() if isinstance(kind, Quantity)}
