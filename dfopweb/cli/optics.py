"""`dfop optics` and `dfop gnpy`: a design's signal quality, and one lightpath's line for GNPy."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from dfopweb.cli import flags
from dfopweb.cli.console import table
from dfopweb.cli.reading import Inputs, with_inputs
from optimizer.errors import InputError
from optimizer.formats.shared.wording import count
from optimizer.planning.gnpy_line import COMMAND, gnpy_line
from optimizer.planning.optics import Optics

_WORST_SHOWN, _BAR = 10, 40


@with_inputs
def optics(
    inputs: Inputs,
    design: flags.DesignFile,
    mode: flags.ModeName = None,
    grid: flags.GridKey = None,
    library: flags.LibraryFile = None,
    every: Annotated[
        bool, typer.Option("--all", help="List every lightpath, not only the worst.")
    ] = False,
    lightpath: Annotated[
        int | None, typer.Option(metavar="N", help="Show where this one's noise comes from.")
    ] = None,
    as_json: flags.AsJson = False,
) -> None:
    """Work out each lightpath's OSNR, GSNR, margin and fastest mode."""
    found = _optics(inputs, design, mode, grid, library)
    if lightpath is not None:
        document = found.noise_document(lightpath - 1)
        typer.echo(json.dumps(document) if as_json else "\n".join(_noise(document)))
    else:
        typer.echo(json.dumps(found.document()) if as_json else "\n".join(_overview(found, every)))


@with_inputs
def gnpy(
    inputs: Inputs,
    design: flags.DesignFile,
    output: Annotated[Path, typer.Option(metavar="FOLDER", help="Write the two files here.")],
    lightpath: Annotated[
        int | None,
        typer.Option(metavar="N", help="Its number in `dfop optics`. Left out: the worst."),
    ] = None,
    mode: flags.ModeName = None,
    grid: flags.GridKey = None,
    library: flags.LibraryFile = None,
) -> None:
    """Write one lightpath's line as the network and equipment files that GNPy runs."""
    found = _optics(inputs, design, mode, grid, library)
    place = int(found.worst_first[0]) if lightpath is None else lightpath - 1
    line = gnpy_line(found, place)
    given = {path.resolve() for path in (inputs.flags.network, design, library) if path}
    files = {output / name: data for name, data in line.files.items()}
    if taken := next((path for path in files if path.resolve() in given), None):
        raise InputError(f"--output {output} would overwrite {taken}; name another folder")
    flags.make_folder(output)
    for path, data in files.items():
        flags.write_file(path, data)
    typer.echo(
        f"Lightpath {place + 1}, {'→'.join(line.noise.lightpath.route)}, is in {output}. "
        f"In that folder, run:\n\n  {COMMAND}\n\n{line.note}"
    )


def _optics(
    inputs: Inputs, design: Path, mode: str | None, grid: str | None, library: Path | None
) -> Optics:
    chosen = flags.library_in(library)
    return Optics(
        inputs.network, flags.verified_design_in(design, inputs.network), mode, chosen, grid
    )


def _setting(found: dict[str, Any]) -> str:
    return (
        f"Mode {found['mode']} on grid {found['grid']} needs a GSNR of "
        f"{found['required_gsnr_db']:g} dB, margin included (library: {found['library']})."
    )


def _overview(found: Optics, every: bool) -> Iterator[str]:
    summary = found.summary()
    yield _lightpaths(found.rows(slice(None) if every else found.worst_first[:_WORST_SHOWN]))
    if not every and summary["count"] > _WORST_SHOWN:
        yield f"These are the worst {_WORST_SHOWN}; --all lists all {summary['count']:,}."
    most = max(each.count for each in found.histogram)
    bars = [
        (f"{b.from_db} to {b.to_db}", "#" * -(-_BAR * b.count // most), f"{b.count:,}")
        for b in found.histogram
    ]
    yield f"\n{table(('margin (dB)', '', 'lightpaths'), bars, left=2)}\n"
    yield _setting(summary)
    margins = summary["margin_db"]
    yield (
        f"{summary['count'] - summary['failing']:,} of {count(summary['count'], 'lightpath')} "
        f"close. The worst margin is {margins['worst']:.2f} dB, "
        f"and the median {margins['median']:.2f} dB."
    )
    fastest = (
        f"{e['mode'] or 'none'} for {e['count']:,}" for e in summary["best_modes"] if e["count"]
    )
    yield f"Fastest mode that closes: {', '.join(fastest)}."
    yield from summary["notes"]


def _lightpaths(rows: list[dict[str, Any]]) -> str:
    header = "lightpath", "source", "target", "km", "OSNR", "GSNR", "margin (dB)", "fastest mode"
    cells = [
        (
            f"{row['lightpath']}{' (backup)' if row['backup'] else ''}",
            *(row["source"], row["target"], f"{row['km']:,.1f}"),
            *(f"{row[key]:.2f}" for key in ("osnr_db", "gsnr_db", "margin_db")),
            row["best_mode"],
        )
        for row in rows
    ]
    return table(header, cells, left=3)


def _noise(found: dict[str, Any]) -> Iterator[str]:
    yield f"{_lightpaths([found])}\n\nRoute: {'→'.join(found['route'])}\n"
    for title, on_route in (("on the route", True), ("from off the route", False)):
        rows = [
            (
                *(each["kind"], each["place"]),
                None if each["gain_db"] is None else f"{each['gain_db']:.1f}",
                f"{each['share']:.1%}",
            )
            for each in found["sources"]
            if each["on_route"] == on_route
        ]
        if rows:
            yield table((title, "where", "gain (dB)", "share of the noise"), rows, left=2) + "\n"
    yield (
        f"Side branches and upstream fibres cost {found['off_route_db']:.2f} dB: "
        f"the route alone has a GSNR of {found['route_gsnr_db']:.2f} dB."
    )
    yield _setting(found)
