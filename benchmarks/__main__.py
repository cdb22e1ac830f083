"""`python -m benchmarks [NAME ...] [--quick]` prints each benchmark's figures as Markdown."""

import importlib
import platform
from pathlib import Path

import click
import numba
import numpy as np

from econokin._threads import thread_count

NAMES = sorted(
    path.stem
    for path in Path(__file__).parent.glob("[a-z]*.py")
    if "\ndef run(quick" in path.read_text(encoding="utf-8")
)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--quick", is_flag=True, help="Tiny sizes: shows that they run, not how fast.")
def main(names: tuple[str, ...], quick: bool) -> None:
    """Run the benchmarks (all by default). Leave the machine otherwise idle."""
    click.echo(
        f"{platform.system()} {platform.machine()}, {thread_count(None)} cores, "
        f"Python {platform.python_version()}, NumPy {np.__version__}, Numba {numba.__version__}"
    )
    for name in names or NAMES:
        click.echo(f"\n## {name}\n\n| Measure | Result | Target |\n|---|--:|---|")
        for figure in importlib.import_module(f"benchmarks.{name}").run(quick):
            click.echo(figure.row())


if __name__ == "__main__":
    main()
