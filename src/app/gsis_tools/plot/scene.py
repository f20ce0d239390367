"""Arranges the species of one result in panels: each alone, or one above and one below a line."""
from dataclasses import dataclass

import numpy as np

from ..command import InputError
from ..formula import Formula
from ..results import Array, Result
from .fields import Fields, read_fields
from .quantities import evaluate
from .request import Part, Request
from .section import Section, cut, whole

# Points within this share of the section's height of its lowest lie on the line of symmetry.
FLAT = 1e-5


@dataclass(frozen=True)
class Layer:
    """One species, in the box (left, right, bottom, top) of a panel."""

    part: Part
    box: tuple[float, float, float, float]
    mirrored: bool = False


def _default_plane(fields: Fields) -> tuple[int, float]:
    low, high = fields.vertices[:, 2].min(), fields.vertices[:, 2].max()
    return 2, 0.0 if low <= 0 <= high else (low + high) / 2


class Scene:
    def __init__(self, request: Request, result: Result) -> None:
        if result.dimension == 1:
            raise InputError(f"{result.folder} is a 1D result, which has no contours; use -kind profiles.")
        if result.dimension == 2 and request.plane:
            raise InputError(f"-slice is for 3D results, and {result.folder} is 2D.")
        fields = read_fields(result)
        self.result = result
        self.section: Section = (whole(fields) if result.dimension == 2
                                 else cut(fields, *(request.plane or _default_plane(fields))))
        (left, self.floor), (right, top) = self.section.points.min(0), self.section.points.max(0)
        parts = request.parts(result)
        self.layout = request.layout
        if self.layout == "auto":
            self.layout = "mirror" if len(parts) <= 2 and self._rests_on_symmetry() else "apart"
        if self.layout != "apart" and len(parts) > 2:
            raise InputError(f"-layout {self.layout} shows two species, not {len(parts)}; choose them with -species.")
        bottom = 2 * self.floor - top if self.layout == "mirror" else self.floor
        middle = (bottom + top) / 2
        (left, right), (bottom, top) = request.xlim or (left, right), request.ylim or (bottom, top)
        self.box = (left, right, bottom, top)
        halves = [Layer(parts[0], (left, right, max(middle, bottom), top)),
                  Layer(parts[-1], (left, right, bottom, min(middle, top)), self.layout == "mirror")]
        self.panels = ([[Layer(part, self.box)] for part in parts] if self.layout == "apart"
                       else [[half for half in halves if half.box[2] < half.box[3]]])

    def _rests_on_symmetry(self) -> bool:
        """The summary does not say where a symmetry boundary is, but the gas presses on it, here downwards."""
        if self.result.summary["axisymmetric"]:
            return True
        forces = [np.array(totals["force"], float) for totals in self.result.boundaries.values()
                  if totals["type"] == "symmetry"]
        pressed = any(force[self.section.axes[1]] < -0.01 * np.linalg.norm(force) for force in forces)
        return pressed and bool(self._on_floor().any())

    def _on_floor(self) -> Array:
        height = self.section.points[:, 1] - self.floor
        return np.asarray((height[self.section.outline] <= FLAT * height.max()).all(1))

    def points(self, layer: Layer) -> Array:
        points = self.section.points
        return np.asarray(points * (1, -1) + (0, 2 * self.floor)) if layer.mirrored else points

    def values(self, layer: Layer, formula: Formula) -> Array:
        """In the mirror image, a component changes sign once for each index along the vertical."""
        columns = self.section.fields.columns
        if layer.mirrored:
            vertical = "xyz"[self.section.axes[1]]
            columns = columns | {name: -values for name, values in columns.items()
                                 if name[0] in "uqs" and name.count(vertical) == 1}
        return self.section.sample(evaluate(formula, columns, layer.part.suffix))

    def velocity(self, layer: Layer, x: Array, y: Array) -> Array:
        """The two components in the plane, on a grid of the panel."""
        components = np.column_stack([self.values(layer, Formula("-streamlines", "u" + "xyz"[axis]))
                                      for axis in self.section.axes])
        if layer.mirrored:
            return self.section.on_grid(components, x, 2 * self.floor - y[::-1])[::-1]
        return self.section.on_grid(components, x, y)
