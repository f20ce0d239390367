"""Draws result folders of gsis; several go on one figure. It needs no display.

Usage: gsis-plot FOLDER... [options]
       gsis-plot FILE.step|.iges|.brep|.stl|.obj|.yaml [-mesh_inside X,Y,Z] [-mesh_outside] [-mesh_gap WIDTH]
                 [-view X,Y,Z] [-output FILE] [-title TEXT] [-columns N] [-dpi N]
           draws the faces of a CAD file's gas with their numbers, by default into FILE_faces.png in the current folder

  -kind KIND,...          contours, profiles, loads, walls, history, distribution, series or animation;
                          default: all that the folders hold
  -output FILE|DIR        A .png, .svg, .pdf or .gif file for one picture, or a folder; default: the first FOLDER
  -format png|svg|pdf     Of the pictures in a folder
  -fields NAME,...        A panel for each: n, ux, speed, T, p, qx, sxy, fraction, ..., or NAME=FORMULA
  -species NAME,...       Names, numbers from 1, or mixture; default: every species
  -labels NAME,...        Of the folders, in legends and titles
  -xlim A,B  -ylim A,B    Limits of the axes
  -log                    Values on a logarithmic scale
  -title TEXT  -columns N  -dpi N

Contours
  -slice z=0              The plane through a 3D result
  -layout auto|mirror|split|apart
                          Two species above and below the lower edge (mirror) or the middle (split), or a panel for
                          each; auto mirrors where there is a line of symmetry
  -streamlines auto|all|none
                          auto: on the panels of velocity
  -range A,B              Of the colours

Curves
  -x NAME                 Profiles and loads: x, y, z or the distance s. History: iteration, kinetic_sweeps, seconds
  -normalize              Profiles: scale the two ends to 0 and 1, as is usual for shocks
  -separate               Profiles: a column of panels for each folder
  -points FILE            Profiles: add symbols from a table with columns named as in line.csv
  -boundaries NAME,...    Loads and walls: default: every solid boundary

Walls
  -view X,Y,Z             The direction from the walls to the viewer; default: facing the largest loads

In time
  -time T,...             Draw the frames that lie nearest to these moments, in place of the last one
  -fields NAME,...        Series: columns of series.csv, or such as mass_flow and coverage for each boundary's
  -animate contours|profiles|loads|walls
                          What the animation shows; default: whichever has the -fields
  -frames N               The most frames in it; default: 30

Distribution
  -samples N,...          The points, numbered from 1 as the rows of line.csv; default: both ends and the middle

Exit status: 0, or 1 for bad input.
"""
import math
import re
from pathlib import Path

from ..command import Arguments, InputError, choose
from ..figure import DPI, FORMATS, save
from ..results import SERIES
from ..study.plan import command_words
from . import animation, contours, distribution, faces, history, loads, profiles, series, walls
from .quantities import moment_label
from .request import Request, read_request, read_view

ANIMATION = "animation"
MOST_FRAMES = 1000
KINDS = {"series": series.draw, "contours": contours.draw, "profiles": profiles.draw, "loads": loads.draw,
         "walls": walls.draw, "history": history.draw, "distribution": distribution.draw}


def _available_kinds(request: Request) -> list[str]:
    """The picture of the flow itself comes first."""
    results = request.results
    spatial = all(result.dimension > 1 for result in results)
    timed = all((result.folder / SERIES).is_file() for result in results)
    held = {"series": timed, "contours": spatial,
            "profiles": all((result.folder / "line.csv").is_file() for result in results),
            "loads": spatial and all(map(loads.files_of, results)),
            "history": not timed and all((result.folder / "history.csv").is_file() or math.isnan(result.time)
                                         for result in results),
            "walls": all((result.folder / walls.FILE).is_file() for result in results),
            "distribution": all((result.folder / distribution.FILE).is_file() for result in results)}
    kinds = [kind for kind in KINDS if held[kind]]
    # Fields and axes of the flow mean nothing to the loads and the history.
    of_flow = [kind for kind in kinds if kind in ("contours", "profiles")]
    if request.fields or request.x or request.xlim or request.ylim:
        return of_flow or kinds
    return kinds + [ANIMATION] * (len(results) == 1 and len(results[0].frame_folders()) > 2)


def _targets(request: Request, kinds: list[str], output: str | None, suffix: str) -> dict[str, Path]:
    path = Path(output).expanduser() if output else request.folder
    if output and path.suffix[1:].isalpha() and not path.is_dir() and not output.endswith("/"):
        ending = path.suffix[1:].lower()
        kinds = kinds or [ANIMATION] * (ending == "gif")
        choose(f"-output {output}, its ending", ending, ("gif",) if kinds == [ANIMATION] else FORMATS)
        if len(kinds) > 1:
            raise InputError(f"-output {output} holds one picture, and -kind names {len(kinds)}. Name a folder.")
        return {(kinds or _available_kinds(request))[0]: path}
    prefix = "compare_" if len(request.results) > 1 else ""
    return {kind: path / f"{prefix}{kind}.{'gif' if kind == ANIMATION else suffix}"
            for kind in kinds or _available_kinds(request)}


def _draw_cad(arguments: Arguments, programs: Path) -> None:
    source, *others = (Path(word).expanduser() for word in arguments.leading)
    if others:
        raise InputError(f"{source} is a CAD file, which is drawn alone.")
    allowed = [f"-{name}" for name in ("view", "output", "title", "columns", "dpi", *faces.MESH_OPTIONS)]
    for option in arguments.options:
        choose("With a CAD file, the option", f"-{option.name}", allowed)
    passed = command_words([option for option in arguments.options if option.name in faces.MESH_OPTIONS])
    path = Path(arguments.text("output") or f"{source.stem}_faces.png").expanduser()
    choose(f"-output {path}, its ending", path.suffix[1:].lower(), FORMATS)
    figure = faces.draw(source, programs, passed, read_view(arguments.names("view")),
                        arguments.count("columns", 1, 4))
    figure.suptitle(" ".join(arguments.words("title")) or source.name)
    save(figure, path, arguments.count("dpi", 30, 600) or DPI)


def main(arguments: Arguments, programs: Path) -> int:
    if arguments.take("help", "h"):
        print(__doc__, end="")
        return 0
    if any(word.lower().endswith(faces.SUFFIXES) and not Path(word).is_dir() for word in arguments.leading[:1]):
        _draw_cad(arguments, programs)
        return 0
    for option in arguments.options:
        choose("Option", f"-{option.name}", dict.fromkeys(re.findall(r"(?<=  )-[a-z]+", __doc__)))
    request = read_request(arguments, programs)
    kinds = [choose("-kind", kind, [*KINDS, ANIMATION]) for kind in arguments.names("kind")]
    subject, frames = arguments.text("animate"), arguments.count("frames", 1, MOST_FRAMES)
    subject = subject and choose("-animate", subject, animation.SUBJECTS)
    kinds = kinds or [ANIMATION] * bool(subject or frames)
    title, dpi = " ".join(arguments.words("title")), arguments.count("dpi", 30, 600) or DPI
    targets = _targets(request, kinds, arguments.text("output"), arguments.choice("format", FORMATS))
    for kind, path in targets.items():
        if kind == ANIMATION:
            animation.write(request, subject, frames, title, path, dpi)
            continue
        figure, first = KINDS[kind](request), request.results[0]
        dated = len(request.results) == 1 and kind not in ("series", "history") and not math.isnan(first.time)
        name = ", ".join(filter(None, (title, moment_label(first.time, first.si) * dated)))
        unconverged = [run for run, result in zip(request.labels, request.results) if not result.summary["converged"]]
        in_legend = kind == "history" and len(request.results) > 1
        heading = (name + f"\nNot converged: {'; '.join(unconverged)}" * bool(unconverged and not in_legend)).strip()
        if heading:
            figure.suptitle(heading)
        save(figure, path, dpi)
    return 0
