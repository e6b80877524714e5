"""The `dfop` command."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from dfopweb.cli import cuts, editing, equipment, optics, parts, reading, service, solving, studies
from optimizer.errors import AsymmetricDemandsError, InputError

BAD_INPUT = 2

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(service.serve)
app.command()(service.worker)
app.command()(service.user)
app.command(
    add_help_option=False,
    context_settings={"allow_extra_args": True, "ignore_unknown_options": True},
)(service.manage)
app.command()(reading.inspect)
app.command()(editing.edit)
app.command()(solving.solve)
app.command()(solving.check)
app.command()(equipment.equipment)
app.command()(cuts.cuts)
app.command()(optics.optics)
app.command()(parts.parts)
app.command()(parts.library)
app.command()(optics.gnpy)
app.command()(studies.study)


def _print_version(asked: bool) -> None:
    if asked:
        typer.echo(f"dfop {version('dfop')}")
        raise typer.Exit


_VERSION = typer.Option("--version", callback=_print_version, help="Print the version and exit.")


@app.callback()
def _dfop(_: Annotated[bool, _VERSION] = False) -> None:
    """Plans filterless optical networks."""


def main() -> None:
    try:
        app(prog_name="dfop")
    except InputError as error:
        print(error, file=sys.stderr)
        if isinstance(error, AsymmetricDemandsError):
            print("Add --symmetric to do that.", file=sys.stderr)
        sys.exit(BAD_INPUT)
