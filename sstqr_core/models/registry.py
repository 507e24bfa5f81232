"""The models by name. Importing this loads none of them."""

from importlib import import_module
from types import ModuleType

from sstqr_core.errors import SSTQRError

MODELS = {
    "calibrated": "sstqr_core.models.calibrated",
    "paper": "sstqr_core.models.paper",
    "paper-ml": "sstqr_core.models.paper_ml",
    "reich": "sstqr_core.models.reich",
}
DEFAULT_MODEL = "calibrated"


def model_named(name: str) -> ModuleType:
    if name not in MODELS:
        raise SSTQRError(f"Unknown model {name!r}. Choose one of {', '.join(MODELS)}.")
    return import_module(MODELS[name])
