"""A progress bar on standard error, for work that takes long enough to need one."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from seriatim.phrases import one_line

if TYPE_CHECKING:
    from rich.progress import Progress

_QUIET_SECONDS = 0.3


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float, str], None]]:
    """Yields a callback that takes the fraction done and the stage. Nothing is shown unless stderr is a terminal."""
    began, on_terminal = time.monotonic(), sys.stderr.isatty()
    bar: Progress | None = None

    with ExitStack() as stack:

        def report(fraction: float, stage: str) -> None:
            nonlocal bar
            if bar is None and on_terminal and fraction < 1 and time.monotonic() - began >= _QUIET_SECONDS:
                bar = stack.enter_context(_new_bar())
            if bar is not None:
                bar.update(bar.task_ids[0], completed=fraction, description=one_line(f"{label}: {stage}"))

        yield report


def _new_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = BarColumn(), TaskProgressColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    bar = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task("", total=1.0)
    return bar
