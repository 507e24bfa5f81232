"""The model and its options, declared once for every command that fits."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any, NamedTuple, get_type_hints

import typer

from sstqr_core.models.registry import DEFAULT_MODEL, MODELS, model_named


class ModelOption(NamedTuple):
    name: str
    models: list[str]
    """Those that take it."""
    meaning: str


def _option(description: str) -> Any:
    return typer.Option(help=description, rich_help_panel="Model")


@dataclass(frozen=True)
class Modelling:
    model: Annotated[str, _option(f"One of {', '.join(MODELS)}.")] = DEFAULT_MODEL
    seed: Annotated[int | None, _option("The same seed repeats the same fit.")] = None
    draws: Annotated[int | None, _option("calibrated: posterior draws (400).")] = None
    trend: Annotated[str | None, _option("calibrated: bending (the default), or straight.")] = None
    intervals: Annotated[int | None, _option("paper, paper-ml: spline intervals (by AIC).")] = None
    start: Annotated[str | None, _option("paper: start chains from ml, or the prior.")] = None
    sampler: Annotated[
        str | None,
        _option(
            "paper: a fixed run of metropolis or hamiltonian. By default it runs until converged."
        ),
    ] = None
    sweeps: Annotated[
        int | None, _option("paper, reich: a fixed run's sweeps, with burn-in (10000).")
    ] = None
    burn_in: Annotated[int | None, _option("paper, reich: sweeps to discard (1000).")] = None
    chains: Annotated[int | None, _option("paper, reich: chains to run (4).")] = None

    def __post_init__(self) -> None:
        model_named(self.model)

    @classmethod
    def options(cls) -> list[ModelOption]:
        """All but the model, as their help describes them, for a form to offer."""
        options = []
        for name, hint in list(get_type_hints(cls, include_extras=True).items())[1:]:
            models, _, meaning = hint.__metadata__[0].help.rpartition(": ")
            options.append(ModelOption(name, models.split(", ") if models else [*MODELS], meaning))
        return options

    def arguments(self) -> dict[str, Any]:
        """Those that were given, as `fit` takes them."""
        return {name: value for name, value in asdict(self).items() if value is not None}
