"""Where tasks run, declared once for every command that has many."""

from dataclasses import dataclass
from typing import Annotated

import typer

from sstqr_core.scheduling.tasks import Workers

SchedulerOption = Annotated[
    str | None,
    typer.Option(help="The address of a Dask scheduler.", rich_help_panel="Scale-out"),
]


@dataclass(frozen=True)
class ScaleOut:
    scheduler: SchedulerOption = None
    workers: Annotated[
        int | None,
        typer.Option(min=1, help="Local processes (one a core).", rich_help_panel="Scale-out"),
    ] = None

    def pool(self) -> Workers:
        return Workers(self.scheduler, self.workers)
