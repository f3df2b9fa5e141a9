"""Terminal output, with control characters removed from harvested text."""

import json
import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

import click
from rich import progress as bars
from rich.cells import cell_len
from rich.console import Console
from rich.markup import escape

from graphsvc.query.sparql.results import Result, Value, as_text
from graphsvc.read.problems import Problem, Summary
from graphsvc.store.graph.choosing import CHOICES
from graphsvc.system.progress import Progress

TABLE_OUTPUTS = "table", "csv", "excel", "json"  # that `print_result` writes
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_WIDEST_ALIGNED = 70
_PROBLEMS_SHOWN = 20


def printable(text: str) -> str:
    return _CONTROL.sub(" ", text)


def print_table(columns: Sequence[str], rows: Iterable[Iterable[Value]], err: bool = False) -> None:
    """Print an aligned table, with numbers right-aligned. No cell is truncated."""
    body = [
        [(printable(as_text(value)), type(value) in (int, float)) for value in row] for row in rows
    ]
    head = [(name, any(row[n][1] for row in body)) for n, name in enumerate(columns)]
    widths = [
        min(_WIDEST_ALIGNED, max(cell_len(text) for text, _ in column))
        for column in zip(head, *body, strict=True)
    ]
    for row in [head, [("-" * width, False) for width in widths], *body]:
        cells = []
        for (text, is_number), width in zip(row, widths, strict=True):
            padding = " " * (width - cell_len(text))
            cells.append(padding + text if is_number else text + padding)
        click.echo("  ".join(cells).rstrip(), err=err)


def print_result(result: Result, format: str) -> None:
    if format in ("csv", "excel"):
        click.echo(result.to_csv(for_excel=format == "excel"), nl=False)
    elif format == "json":
        click.echo(json.dumps(result.rows, indent=2))
    else:
        print_table(result.columns, (row.values() for row in result))


@contextmanager
def telling_choices() -> Iterator[None]:
    """Say once, on standard error, which node was taken for each name that was not exact."""
    told = set()

    def tell(record: logging.LogRecord) -> bool:
        if (message := printable(record.getMessage())) not in told:
            told.add(message)
            click.echo(message, err=True)
        return False

    CHOICES.setLevel(logging.INFO)
    CHOICES.addFilter(tell)
    try:
        yield
    finally:
        CHOICES.removeFilter(tell)
        CHOICES.setLevel(logging.NOTSET)


def print_problem(problem: Problem, err: bool) -> None:
    word = click.style(problem.severity, fg="yellow" if problem.severity == "warning" else "red")
    click.echo(f"{word}: {printable(str(problem))}", err=err)


def print_some_problems(summary: Summary) -> None:
    totals = {"warning": summary.warnings, "refused": summary.refused, "failed": summary.failed}
    for severity, total in totals.items():
        shown = [p for p in summary.problems if p.severity == severity][:_PROBLEMS_SHOWN]
        for problem in shown:
            print_problem(problem, err=True)
        if total > len(shown):
            click.echo(f"... and {total - len(shown):,} more; see graphsvc status", err=True)


@contextmanager
def progress_bars() -> Iterator[Progress]:
    """A bar for each step on a terminal, and nothing in a log."""
    console = Console(stderr=True)
    columns = (
        bars.TextColumn("{task.description:<20}"),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
    )
    display = bars.Progress(
        *columns,
        bars.TimeRemainingColumn(elapsed_when_finished=True),
        console=console,
        disable=not console.is_terminal,
    )
    tasks: dict[str, bars.TaskID] = {}

    def report(step: str, done: int, total: int) -> None:
        if step not in tasks:
            tasks[step] = display.add_task(escape(printable(step)), total=None)
        display.update(tasks[step], completed=done, total=total or None)

    with display:
        yield report
