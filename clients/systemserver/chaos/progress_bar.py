"""The bar that a terminal shows while cases run."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

REDRAW_EVERY_S = 0.1


@contextmanager
def progress_bar(title: str, total: int, done: int) -> Iterator[Callable[[int], None]]:
    """Yields a function to call after each run, with the number of failures so far."""
    columns = ("{task.description}", BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    # Without a thread to redraw it, because the workers are forked while it shows.
    with Progress(
        *columns,
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        disable=not sys.stderr.isatty(),
    ) as progress:
        task, drawn_at = progress.add_task(title, total=total, completed=done), 0.0

        def advance(failures: int) -> None:
            nonlocal drawn_at
            progress.update(task, advance=1, description=f"{title}, {failures} failed")
            if progress.get_time() - drawn_at > REDRAW_EVERY_S:
                drawn_at = progress.get_time()
                progress.refresh()

        yield advance
