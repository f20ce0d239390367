"""A map of the loads on the solid boundaries of a 3D result."""
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from ..command import InputError, choose, key_of
from ..figure import panels
from ..formula import Formula
from ..results import Array, Columns, Result
from .quantities import WALL_QUANTITIES, evaluate, held_fields, is_shared, label, stem
from .request import Part, Request

FILE = "walls.xdmf"
# The default view leans this far away from the most loaded faces' normal, so that depth shows.
LEAN = np.array([-0.3, -0.35, 0.3])
# An axis that shows shorter than this share of the longest has no room for ticks.
SHORTEST_AXIS = 0.15
# A logarithmic scale spans this ratio, unless -range is given. Shadows would otherwise take up all of it.
LOG_SPAN = 1e4


@dataclass
class Walls:
    corners: Array  # four for each face; a triangle repeats its last
    areas: Array  # vectors that point out of the gas
    columns: Columns


def read_walls(result: Result, names: list[str]) -> Walls:
    path = result.folder / "fields.h5"
    if not (result.folder / FILE).is_file():
        raise InputError(f"{result.folder} has no {FILE}. A run writes one if it is 3D and has a solid boundary.")
    try:
        with h5py.File(path, "r") as file:
            data = {name: values[()] for name, values in file["walls"].items()}
            known, vertices = dict(file["walls/boundary"].attrs), file["mesh/vertices"][()]
        start = data["cell_start"]
        corners = vertices[data["cell_vertices"][np.minimum(start[:-1, None] + np.arange(4), start[1:, None] - 1)]]
    except (OSError, KeyError, ValueError, IndexError) as error:
        raise InputError(f"{path} is damaged: {error}.") from None
    chosen = [known[choose(f"-boundaries, for {result.folder}", key_of(name), known)]
              for name in names or known]
    columns = {name: values for name, values in data.items() if stem(name) in WALL_QUANTITIES}
    columns |= {f"shear_{axis}": part for axis, part in zip("xyz", data["shear"].T)}
    columns["shear"] = np.linalg.norm(data["shear"], axis=1)
    kept = np.isin(data["boundary"], chosen)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2
    return Walls(corners[kept], areas[kept], {name: values[kept] for name, values in columns.items()})


def _kept(request: Request, key: Hashable, choice: Array) -> Array:
    """An animation keeps the choice of the frame that it draws first."""
    return choice if request.scales is None else request.scales.setdefault(key, choice)


def _towards_viewer(request: Request, walls: Walls, values: Array) -> Array:
    if request.view:
        return np.array(request.view)
    facing = -np.nan_to_num(np.abs(values)) @ walls.areas
    strongest = np.abs(facing).max()
    return np.asarray(LEAN + (facing / strongest if strongest > 0 else 0))


def _norm(request: Request, formula: Formula, values: Array) -> Normalize:
    low, high = request.range or (np.nanmin(values), np.nanmax(values))
    if not request.log:
        return Normalize(low, high)
    if high <= 0 or (request.range and low <= 0):
        raise InputError(f"-log: {formula.name} goes from {low:.3g} to {high:.3g}. Choose positive -fields and -range.")
    return LogNorm(low if request.range else max(low, high / LOG_SPAN), high, clip=True)


def _draw_map(panel: Any, request: Request, walls: Walls, formula: Formula, values: Array) -> Any:
    """Only faces whose wetted side is in view are drawn, so the near walls of a chamber do not hide its inside."""
    index = panel.figure.axes.index(panel)
    view = _kept(request, (index, "view"), _towards_viewer(request, walls, values))
    seen = walls.areas @ view < 0
    if not seen.any():
        raise InputError("No face shows its wetted side from that direction. Choose another -view.")
    scale = ScalarMappable(_norm(request, formula, request.span(index, values[seen])), "viridis")
    colours = scale.to_rgba(values[seen])
    faces = Poly3DCollection(walls.corners[seen], facecolors=colours, edgecolors=colours, linewidths=0.4)
    panel.add_collection3d(faces)
    low, high = walls.corners.min((0, 1)), walls.corners.max((0, 1))
    size = np.maximum(high - low, 0.2 * (high - low).max())
    shown = size / size.max() * np.sqrt(1 - (view / np.linalg.norm(view))**2)
    for axis, middle, length, share in zip("xyz", (low + high) / 2, size, shown):
        panel.locator_params(axis, nbins=max(1, round(4 * share)))
        marks: dict[str, Any] = {"label": label(axis, request.si)} if share > SHORTEST_AXIS else {"ticks": []}
        marks["lim"] = (middle - length / 2, middle + length / 2)
        panel.set(**{axis + name: value for name, value in marks.items()})
    panel.set_box_aspect(size, zoom=0.85)
    panel.set_proj_type("ortho")
    panel.view_init(np.degrees(np.arctan2(view[2], np.hypot(*view[:2]))), np.degrees(np.arctan2(view[1], view[0])))
    return scale


def draw(request: Request) -> Any:
    maps = []
    for result, run in zip(request.results, request.labels):
        walls = read_walls(result, request.boundaries)
        sticks = any(np.any(values > 0) for name, values in walls.columns.items() if name.startswith("mass_flux"))
        default = ["mass_flux"] if _kept(request, run, np.array(sticks)) else ["pressure", "heat_flux"]
        for formula in request.formulas(*(held_fields(walls.columns) or default)):
            for part in [Part("", "")] if is_shared(formula, walls.columns) else request.parts(result):
                names = (run * (len(request.results) > 1), part.name, label(formula.name, request.si))
                maps.append((walls, formula, part, ", ".join(filter(None, names))))
    figure, grid = panels(len(maps), request.columns, (4.4, 3.6), "3d")
    for panel, (walls, formula, part, title) in zip(grid, maps):
        scale = _draw_map(panel, request, walls, formula, evaluate(formula, walls.columns, part.suffix))
        figure.colorbar(scale, ax=panel, shrink=0.6, pad=0.1)
        panel.set_title(title)
    return figure
