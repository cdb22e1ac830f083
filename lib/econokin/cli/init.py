"""`econokin init`: a working copy of the book for a class."""

from pathlib import Path

import click

from econokin.publishing.class_copy import write_copy


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--no-solutions", is_flag=True, help="Leave out the exercises' solutions.")
def command(folder: Path, no_solutions: bool) -> None:
    """Copy the chapters and their data into DIR. No file is ever overwritten."""
    written, kept = write_copy(folder, solutions=not no_solutions)
    for name in kept:
        click.echo(f"Kept your {name.as_posix()}, which differs from the book's.")
    count = "1 file" if len(written) == 1 else f"{len(written)} files"
    click.echo(f"Wrote {count} to {folder}. Start with chapters/measuring.ipynb.")
