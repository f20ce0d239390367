"""A plane of triangles through a result: the whole of a 2D mesh, or a slice of a 3D one."""
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..command import InputError
from ..results import Array, Indices
from .fields import Fields

# The edges of Gmsh's tetrahedron, pyramid, prism and hexahedron, by their number of vertices.
EDGES = {4: "01 02 03 12 13 23", 5: "01 12 23 30 04 14 24 34", 6: "01 12 20 34 45 53 03 14 25",
         8: "01 12 23 30 45 56 67 74 04 15 26 37"}
# A slice moves inwards by this share of the mesh, so that it meets no vertex, even when it lies on a boundary.
NUDGE = 1.2345e-7


@dataclass
class Section:
    """Each point lies on an edge of the mesh, at `share` of the way between its two `ends`."""

    fields: Fields
    axes: tuple[int, int]
    ends: Indices
    share: Array
    triangles: Indices
    caption: str = ""

    @cached_property
    def points(self) -> Array:
        return np.column_stack([self._between(self.fields.vertices[:, axis]) for axis in self.axes])

    @cached_property
    def outline(self) -> Indices:
        """The edges that only one triangle has."""
        edges = np.sort(self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
        _, first, count = np.unique(edges[:, 0] * len(self.share) + edges[:, 1], return_index=True, return_counts=True)
        return np.asarray(edges[first[count == 1]])

    def sample(self, cell_values: Array) -> Array:
        return self._between(self.fields.at_vertices(cell_values))

    def _between(self, values: Array) -> Array:
        return np.asarray(values[self.ends[:, 0]] + self.share * np.diff(values[self.ends])[:, 0])

    def on_grid(self, values: Array, x: Array, y: Array) -> Array:
        """Interpolates columns of values at the points to a rectangular grid; nan outside the gas."""
        corners = self.points[self.triangles]
        first = [np.searchsorted(line, corners[..., d].min(1)) for d, line in enumerate((x, y))]
        end = [np.searchsorted(line, corners[..., d].max(1), "right") for d, line in enumerate((x, y))]
        wide, high = end[0] - first[0], end[1] - first[1]
        count = wide * high
        owner = np.repeat(np.arange(len(count)), count)
        row, column = np.divmod(np.arange(len(owner)) - (np.cumsum(count) - count)[owner], wide[owner])
        row, column = row + first[1][owner], column + first[0][owner]
        spokes = corners[owner] - np.column_stack([x[column], y[row]])[:, None]
        areas = _cross(np.roll(spokes, -1, axis=1), np.roll(spokes, -2, axis=1))
        total = areas.sum(1, keepdims=True)
        inside = (areas >= -1e-9 * total).all(1) & (total[:, 0] > 0)
        grid = np.full((len(y), len(x), values.shape[1]), np.nan)
        grid[row[inside], column[inside]] = np.einsum("pc,pcv->pv", areas[inside] / total[inside],
                                                      values[self.triangles[owner[inside]]])
        return grid


def _cross(a: Array, b: Array) -> Array:
    return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])


def _fan(polygons: Indices) -> Indices:
    return np.concatenate([polygons[:, [0, i, i + 1]] for i in range(1, polygons.shape[1] - 1)])


def whole(fields: Fields) -> Section:
    used, corners = np.unique(np.concatenate([_fan(cells) for cells in fields.cells_by_size()]), return_inverse=True)
    section = Section(fields, (0, 1), np.column_stack([used, used]), np.zeros(len(used)), corners.reshape(-1, 3))
    a, b, c = (section.points[corner] for corner in section.triangles.T)
    clockwise = _cross(b - a, c - a) < 0
    section.triangles[clockwise] = section.triangles[clockwise, ::-1]
    return section


def _cut_polygons(fields: Fields, height: Array) -> list[Indices]:
    """Per cut cell, the edges that cross height 0, each coded by its two vertices; grouped by their number."""
    polygons = []
    for cells in fields.cells_by_size():
        above = height[cells] > 0
        pairs = [[int(corner) for corner in edge] for edge in EDGES[cells.shape[1]].split()]
        edges = np.sort(cells[above.any(1) & ~above.all(1)][:, pairs])
        crossing = (height[edges[..., 0]] > 0) != (height[edges[..., 1]] > 0)
        codes, sides = edges[..., 0] * len(height) + edges[..., 1], crossing.sum(1)
        polygons += [codes[sides == n][crossing[sides == n]].reshape(-1, n) for n in np.unique(sides)]
    return polygons


def cut(fields: Fields, normal: int, position: float) -> Section:
    coordinate = fields.vertices[:, normal]
    low, high = coordinate.min(), coordinate.max()
    nudge = NUDGE * (high - low) * (1 if position < (low + high) / 2 else -1)
    height = coordinate - position - nudge
    polygons = _cut_polygons(fields, height)
    name = "xyz"[normal]
    if not polygons:
        raise InputError(f"-slice {name}={position:g} misses the mesh, where {name} runs from {low:g} to {high:g}.")
    codes = np.unique(np.concatenate([group.ravel() for group in polygons]))
    ends = np.column_stack(np.divmod(codes, len(height)))
    section = Section(fields, ((1, 2), (0, 2), (0, 1))[normal], ends, -height[ends[:, 0]] / np.diff(height[ends])[:, 0],
                      np.empty((0, 3), np.int64), f"{name} = {position:g}")
    for group in polygons:
        corners = np.searchsorted(codes, group)
        spokes = section.points[corners] - section.points[corners].mean(1, keepdims=True)
        around = np.take_along_axis(corners, np.arctan2(spokes[..., 1], spokes[..., 0]).argsort(1), 1)
        section.triangles = np.concatenate([section.triangles, _fan(around)])
    return section
