"""The `econokin` command. Each subcommand is the function `command` in a file of its name."""

import importlib
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from econokin._version import __version__
from econokin.errors import EconokinError

COMMANDS = [
    "book",
    "init",
    "fit",
    "measure",
    "run",
    "sweep",
]


class _Commands(click.Group):
    """Imports a subcommand only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return importlib.import_module(f"econokin.cli.{cmd_name}").command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="econokin")
def _econokin() -> None:
    """Simulate, measure and fit wealth inequality, and build The Physics of Inequality."""


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"warning: {message}", err=True)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status. A user's mistake never shows a traceback."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            return _econokin.main(arguments, "econokin", standalone_mode=False) or 0
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        message, status = error.format_message(), error.exit_code
    except (EconokinError, OSError) as error:
        message, status = str(error), 1
    except click.Abort:
        message, status = "interrupted", 130
    print(f"econokin: {message}", file=sys.stderr)
    return status
