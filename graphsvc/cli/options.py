"""Settings as flags, and errors as exit statuses."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import timedelta
from pathlib import Path
from typing import Any, TypeVar

import click

from graphsvc.api import Service
from graphsvc.cli.output import printable
from graphsvc.read.credentials import without_secrets
from graphsvc.settings import Settings
from graphsvc.store.graph.lookup import Ambiguous
from graphsvc.system.errors import GraphsvcError, SettingsError, WrongRows

F = TypeVar("F", bound=Callable[..., Any])

QUERYING = ("query_timeout", "query_memory", "query_result_size", "engine_url")
PUSHING = ("push_url", "graph_store_url")
FETCHING = ("allow_private_hosts", "fetch_timeout", "fetch_size")
FULLTEXT = ("fulltext_timeout", "fulltext_memory", "fulltext_pages", "scheduler")
HARVESTING = (
    "harvest_delay",
    "harvest_attempts",
    "removal_limit",
    "refresh_every",
    "harvest_every",
    "full_harvest_every",
    "registry_every",
    "crossref_url",
    "openalex_url",
    "operator_email",
    "smtp_url",
)


class _WrongUsage(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except click.UsageError as error:
            message = error.format_message()
            if (shown := without_secrets(message)) != message:
                raise click.UsageError(shown, error.ctx) from None
            raise
        except (GraphsvcError, OSError) as error:
            kind = _WrongUsage if isinstance(error, SettingsError) else click.ClickException
            lines = (
                str(error).split("\n") if isinstance(error, WrongRows | Ambiguous) else [str(error)]
            )
            raise kind("\n".join(map(printable, lines))) from error


def with_settings(*names: str) -> Callable[[F], F]:
    """Add a flag for each of these settings. `given()` has their values."""

    def note(ctx: click.Context, flag: click.Parameter, value: str | bool | None) -> None:
        if value not in (None, False):
            ctx.meta.setdefault("settings", {})[flag.name] = value

    def decorate(command: F) -> F:
        for setting in reversed(fields(Settings)):
            if setting.name in names:
                is_switch = setting.default is False
                command = click.option(
                    "--" + setting.name.replace("_", "-"),
                    help=setting.metadata["help"] + _default(setting.default),
                    metavar=setting.name.rpartition("_")[2].upper(),
                    is_flag=is_switch,
                    expose_value=False,
                    callback=note,
                )(command)
        return command

    return decorate


def _default(value: object) -> str:
    if isinstance(value, timedelta):
        value = f"{value / timedelta(days=1):g}d"
    return f"  [default: {value}]" if value else ""


def given() -> dict[str, Any]:
    settings: dict[str, Any] = click.get_current_context().meta.setdefault("settings", {})
    return settings


def open_service() -> Service:
    return click.get_current_context().with_resource(Service(**given()))


def format_of(output: Path, formats: Iterable[str]) -> str:
    """The format that a file's name ends in."""
    if (format := output.suffix[1:].lower()) not in formats:
        raise click.UsageError(f"the file's name must end in .{', .'.join(formats)}")
    return format
