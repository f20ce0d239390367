"""Filled contours and streamlines on a 2D mesh or a slice."""
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator
from matplotlib.tri import Triangulation

from ..command import InputError
from ..figure import panels
from ..formula import Formula
from ..results import Array
from .quantities import label
from .request import Request
from .scene import Layer, Scene

BANDS = 20
# On a logarithmic colour bar.
FEWEST_TICKS, MOST_TICKS = 3, 7
# Values are raised by this share of a band. Otherwise a free stream at a round value would flicker between two bands.
LIFT = 0.02
GRID_POINTS = 240
# Beyond this ratio of its sides, a domain is stretched so that it can be read.
SLENDER = 6
# Two species share a colour bar if each spans at least this share of it.
SHARED_SPAN = 0.3
VELOCITIES = ("speed", "ux", "uy", "uz")


def _visible(scene: Scene, layer: Layer, values: Array) -> Array:
    """The values at the corners of the triangles that reach into the layer's box."""
    corners = scene.points(layer)[scene.section.triangles]
    seen = ((corners.max(1) > layer.box[::2]) & (corners.min(1) < layer.box[1::2])).all(1)
    shown = values[scene.section.triangles[seen]]
    if not np.isfinite(shown).any():
        raise InputError(f"Nothing of {scene.result.folder} lies within -xlim and -ylim.")
    return np.asarray(shown[np.isfinite(shown)])


def _levels(request: Request, formula: Formula, values: Array) -> Array:
    low, high = request.range or (values.min(), values.max())
    if request.log and low <= 0:
        raise InputError(f"-log: {formula.name} goes down to {low:.3g}. Choose positive -fields, or a positive -range.")
    if high - low <= 1e-9 * abs(high):
        margin = 1e-3 * abs(high) or 1e-3
        low, high = low - margin, high + margin
    if request.log:
        return np.geomspace(low, high, BANDS + 1)
    return np.asarray(MaxNLocator(BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))


def _fill(panel: Any, scene: Scene, layer: Layer, values: Array, levels: Array, extend: str) -> Any:
    triangles = scene.section.triangles[:, ::-1] if layer.mirrored else scene.section.triangles
    mesh = Triangulation(*scene.points(layer).T, triangles, ~np.isfinite(values[triangles]).all(1))
    signed = min(-levels[0], levels[-1]) > 0.6 * max(-levels[0], levels[-1])
    lifted = np.minimum(values + LIFT * np.diff(levels).min(), np.maximum(values, levels[-1]))
    earlier = len(panel.collections)
    bands = panel.tricontourf(mesh, np.nan_to_num(lifted), levels, cmap="coolwarm" if signed else "viridis",
                              norm=BoundaryNorm(levels, 256, extend=extend), extend=extend)
    edges = scene.points(layer)[scene.section.outline]
    panel.add_collection(LineCollection(edges, colors="black", linewidths=0.7))
    left, right, bottom, top = layer.box
    for artist in panel.collections[earlier:]:
        artist.set_clip_path(Rectangle((left, bottom), right - left, top - bottom, transform=panel.transData))
    return bands


def _stream(panel: Any, scene: Scene, layer: Layer, shape: float) -> None:
    left, right, bottom, top = layer.box
    x, y = np.linspace(left, right, GRID_POINTS), np.linspace(bottom, top, GRID_POINTS)
    velocity = scene.velocity(layer, x, y)
    share = (top - bottom) / (scene.box[3] - scene.box[2])
    if (np.abs(velocity) > 0).any():
        panel.streamplot(x, y, velocity[..., 0], velocity[..., 1], color="white", linewidth=0.6, arrowsize=0.6,
                         density=(0.7, max(0.3, 0.8 * share * min(shape, 1))))


def _round_logarithmic(low: float, high: float) -> Array:
    """Powers of ten; or with few decades, their multiples by 2 and 5; or within one, evenly spaced numbers."""
    for locator in (LogLocator(numticks=MOST_TICKS), LogLocator(subs=(1, 2, 5), numticks=MOST_TICKS),
                    MaxNLocator(MOST_TICKS - 2, steps=[1, 2, 5, 10])):
        ticks = np.asarray(locator.tick_values(low, high))
        ticks = ticks[(ticks >= low) & (ticks <= high)]
        if len(ticks) >= FEWEST_TICKS:
            break
    return ticks


def _add_bar(panel: Any, bands: Any, place: tuple[float, float], log: bool) -> None:
    """Ticks get enough digits to differ, because an offset above the bar would run into the title."""
    levels = bands.levels
    digits = int(np.ceil(np.log10(np.abs(levels).max() / (levels[-1] - levels[-2])))) + 2
    every = 4 if place[1] < 1 or panel.get_box_aspect() < 0.5 else 2
    first = -round(levels[0] / (levels[1] - levels[0])) % every
    ticks = _round_logarithmic(levels[0], levels[-1]) if log else levels[first::every]
    bar = panel.figure.colorbar(bands, cax=panel.inset_axes([1.03, place[0], 0.035, place[1]]))
    bar.set_ticks(ticks, labels=[f"{tick:.{digits}g}".replace("-", "−") for tick in ticks])
    bar.minorticks_off()


def _shape(scene: Scene) -> float:
    left, right, bottom, top = scene.box
    return float(np.clip((top - bottom) / (right - left), 1 / SLENDER, SLENDER / 2))


def _colour_scales(request: Request, scene: Scene, formula: Formula) -> dict[Layer, tuple[Array, Array]]:
    """Each layer's values and levels."""
    run = request.results.index(scene.result)
    values = {layer: scene.values(layer, formula) for layers in scene.panels for layer in layers}
    shown = {layer: request.span((run, formula.name, layer), _visible(scene, layer, part))
             for layer, part in values.items()}
    together = np.concatenate(list(shown.values()))
    shared = request.log or all(np.ptp(part) >= SHARED_SPAN * np.ptp(together) for part in shown.values())
    return {layer: (values[layer], _levels(request, formula, together if shared else shown[layer])) for layer in values}


def _draw_panel(panel: Any, request: Request, scene: Scene, layers: list[Layer], formula: Formula) -> None:
    scales = _colour_scales(request, scene, formula)
    shared = np.array_equal(scales[layers[0]][1], scales[layers[-1]][1])
    panel.set_box_aspect(_shape(scene))
    for index, layer in enumerate(layers):
        bands = _fill(panel, scene, layer, *scales[layer], "both" if request.range else "neither")
        if not shared or not index:
            _add_bar(panel, bands, (0, 1) if shared else (0.56 * (1 - index), 0.44), request.log)
        if request.streamlines == "all" or (request.streamlines == "auto" and formula.name in VELOCITIES):
            _stream(panel, scene, layer, _shape(scene))
    names = list(dict.fromkeys(layer.part.name for layer in layers))
    if len(names) > 1:
        panel.axhline(layers[0].box[2], color="black", linewidth=0.7)
    who = f"{names[0]} above, {names[1]} below" if len(names) > 1 else names[0]
    where = f"; {scene.section.caption}{' m' * request.si}" if scene.section.caption else ""
    horizontal, vertical = (label("xyz"[axis], request.si) for axis in scene.section.axes)
    panel.set(xlim=scene.box[:2], ylim=scene.box[2:], xlabel=horizontal, ylabel=vertical, facecolor="0.88",
              title=f"{label(formula.name, request.si)}\n{who}{where}")


def draw(request: Request) -> Any:
    scenes = [Scene(request, result) for result in request.results]
    formulas = request.formulas("n", "speed", "T")
    shape = max(map(_shape, scenes))
    flat = shape < 0.4
    # Flat panels are stacked, with a row per field; others stand side by side, with a column per field.
    views = [(run, layers) for run, scene in enumerate(scenes) for layers in scene.panels]
    plan = ([(view, formula) for formula in formulas for view in views] if flat
            else [(view, formula) for view in views for formula in formulas])
    columns = request.columns or (min(len(views), 3) if flat else len(formulas) if len(views) > 1 else None)
    width = 4.6 if flat else 2.9 / max(1, shape)
    figure, grid = panels(len(plan), columns, (width + 1.45, width * shape + 0.95))
    for panel, ((run, layers), formula) in zip(grid, plan):
        _draw_panel(panel, request, scenes[run], layers, formula)
        if len(scenes) > 1:
            panel.set_title(f"{request.labels[run]}: {panel.get_title()}")
    return figure
