"""A run's frames as a GIF, on fixed scales."""
import io
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ..command import InputError
from ..formula import Formula
from ..results import Result, nearest
from . import contours, loads, profiles, walls
from .quantities import WALL_QUANTITIES, moment_label, stem
from .request import Request
from .series import spans_decades

SUBJECTS = {"contours": contours.draw, "profiles": profiles.draw, "loads": loads.draw, "walls": walls.draw}
FRAMES = 30
MILLISECONDS, LAST_MILLISECONDS = 200, 1500
MARGIN_INCHES = 0.15


def _holds_gas(result: Result) -> bool:
    return any("coverage" in totals or "deposit" in totals for totals in result.boundaries.values())


def _subject(request: Request, last: Result, falls: bool) -> str:
    """By default a coating shows the walls, and any other flow its gas."""
    of_walls = (any(stem(name) in WALL_QUANTITIES for formula in request.fields for name in formula.variables)
                if request.fields else _holds_gas(last) and last.dimension > 1 and not falls)
    if of_walls:
        return "walls" if last.dimension == 3 else "loads"
    return "contours" if last.dimension > 1 else "profiles"


def _requests(request: Request, count: int) -> list[Request]:
    """One for each frame of the picture, which shows every folder at the first one's time."""
    frames = [result.frames() for result in request.results]
    chosen = np.unique(np.linspace(0, len(frames[0]) - 1, min(count, len(frames[0]))).round().astype(int))
    return [replace(request, results=[nearest(own, frames[0][k].time) for own in frames]) for k in chosen]


def write(request: Request, subject: str | None, count: int | None, title: str, path: Path, dpi: int) -> None:
    if request.at_times:
        raise InputError("-time picks single frames, and an animation shows them all. Drop one of the two.")
    falls = spans_decades(request.results[0].series()["p"])
    subject = subject or _subject(request, request.results[0].frames()[-1], falls)
    if falls and not request.fields and subject in ("contours", "profiles"):
        request = replace(request, fields=[Formula("-fields", "p")], log=True)
    steps = _requests(replace(request, scales={}), count or FRAMES)
    if subject == "profiles" and not request.fields:
        names = profiles.default_fields([result.line() for step in steps for result in step.results])
        steps = [replace(step, fields=[Formula("-fields", name) for name in names]) for step in steps]
    for step in reversed(steps):  # widens the scales
        SUBJECTS[subject](replace(step, streamlines="none"))
    images, box, places = [], None, []
    for step in reversed(steps):
        figure, drawn = SUBJECTS[subject](step), io.BytesIO()
        heading = figure.suptitle(", ".join(filter(None, (title, moment_label(step.results[0].time, request.si)))))
        if box is None:  # all frames are laid out as the last one
            figure.draw_without_rendering()
            box, top = figure.get_tightbbox().padded(MARGIN_INCHES), heading.get_position()
            places = [panel.get_position() for panel in figure.axes]
        figure.set_layout_engine("none")
        heading.set_position(top)
        for panel, place in zip(figure.axes, places):
            panel.set_position(place)
        figure.savefig(drawn, format="png", dpi=dpi, bbox_inches=box)
        images.append(Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT))
    path.parent.mkdir(parents=True, exist_ok=True)
    images[-1].save(path, "gif", save_all=True, append_images=images[-2::-1], loop=0,
                    duration=[MILLISECONDS] * (len(images) - 1) + [LAST_MILLISECONDS])
    print(f"Picture: {path}")
