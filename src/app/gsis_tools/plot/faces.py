"""The numbered faces of a CAD file, from two sides, whole and cut open."""
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np

from ..command import InputError
from ..figure import panels
from ..results import Array

SUFFIXES = (".step", ".stp", ".iges", ".igs", ".brep", ".brp", ".stl", ".obj", ".yaml", ".yml")
# These say where the gas is, and are passed on.
MESH_OPTIONS = ("mesh_inside", "mesh_outside", "mesh_gap")
DEFAULT_VIEW = (0.55, -1.0, 0.45)
PIXELS = 520
# A face gets its number where a square of this half width, in pixels, fits into what is seen of it; or nearly so.
LABEL_ROOM = 12
# Faces are shaded from this share of their colour, seen edge-on, to all of it.
DARKEST = 0.55


def read_faces(path: Path, programs: Path, options: list[str]) -> tuple[Array, Array]:
    """The number and the corners of each triangle of a CAD file, or of the one that a case file names."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder) / "faces.csv"
        source = "-case" if path.suffix.lower() in (".yaml", ".yml") else "-mesh"
        process = subprocess.run([programs / "gsis", source, path, "-mesh_faces", table, "-check", *options],
                                 capture_output=True, text=True)
        if not table.is_file():
            raise InputError(process.stderr.strip().removeprefix("Error: "))
        rows = np.loadtxt(table, delimiter=",", skiprows=1, ndmin=2)
    return rows[:, 0].astype(int), rows[:, 1:].reshape(-1, 3, 3)


def _frame(view: Array) -> Array:
    """Rows: to the right, upwards, and towards the viewer."""
    right = np.cross((0, 0, 1) if view[:2].any() else (0, 1, 0), view)
    rows = np.array([right, np.cross(view, right), view], float)
    return np.asarray(rows / np.linalg.norm(rows, axis=1, keepdims=True))


def _nearest(screen: Array, kept: Array) -> Array:
    """For each pixel, the nearest triangle, or -1. A triangle counts only where the linear `kept` is positive."""
    depth, seen = np.full((PIXELS, PIXELS), -np.inf), np.full((PIXELS, PIXELS), -1)
    for index in np.flatnonzero(kept.max(1) > 0):
        corners = screen[index]
        matrix = np.vstack([corners[:, :2].T, np.ones(3)])
        if abs(np.linalg.det(matrix)) < 1e-9:
            continue
        (left, bottom), (right, top) = np.ceil(corners[:, :2].min(0)), np.floor(corners[:, :2].max(0)) + 1
        window = np.s_[int(bottom):int(top), int(left):int(right)]
        y, x = np.mgrid[window]
        weights = np.stack([x, y, np.ones_like(x)], -1) @ np.linalg.inv(matrix).T
        height = weights @ corners[:, 2]
        wins = (weights.min(-1, initial=1) > -1e-9) & (weights @ kept[index] > 0) & (height > depth[window])
        depth[window][wins], seen[window][wins] = height[wins], index
    return seen


def _inner(image: Array, values: Array) -> Array:
    """Whether a pixel and its four neighbours are all of one face, and true in `values`."""
    inner = values.astype(bool)
    for axis in (0, 1):
        for step in (1, -1):
            inner &= (np.roll(image, step, axis) == image) & np.roll(values, step, axis)
    return inner


def _draw_view(panel: Any, numbers: Array, corners: Array, view: Array, cut: bool) -> set[int]:
    """Returns the faces that it has labelled."""
    frame, centred = _frame(view), corners - (corners.min((0, 1)) + corners.max((0, 1))) / 2
    screen = centred @ frame.T
    screen = screen * (PIXELS / 2 - 3) / np.abs(screen[..., :2]).max() + PIXELS / 2
    across = int(np.abs(view).argmax())
    seen = _nearest(screen, -np.sign(view[across]) * centred[..., across] if cut else np.ones(corners.shape[:2]))
    image = np.where(seen < 0, 0, numbers[seen])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    light = DARKEST + (1 - DARKEST) * np.abs(normals @ frame[2]) / (np.linalg.norm(normals, axis=1) + 1e-300)
    colours = matplotlib.colormaps["Set3"](image % 12)[..., :3] * light[seen][..., None]
    inner = _inner(image, np.ones(image.shape, bool))
    panel.imshow(np.where(inner[..., None], np.where(seen[..., None] < 0, 1, colours), 0.2), origin="lower")
    room = np.zeros(image.shape)
    for _ in range(LABEL_ROOM):
        room += inner
        inner = _inner(image, inner)
    labelled = {int(number) for number in np.unique(image) if number}
    for number in labelled:
        places = np.argwhere((image == number) & (room == room[image == number].max()))
        y, x = places[np.linalg.norm(places - places.mean(0), axis=1).argmin()]
        panel.text(x, y, str(number), ha="center", va="center", fontweight="bold")
    for name, (dx, dy) in zip("xyz", 0.07 * frame[:2].T):
        panel.annotate(name, (0.05, 0.05), (0.05 + dx, 0.05 + dy), "axes fraction", ha="center", va="center",
                       arrowprops={"arrowstyle": "-", "shrinkA": 0, "shrinkB": 0})
    panel.set_axis_off()
    return labelled


def draw(path: Path, programs: Path, options: list[str], view: list[float] | None, columns: int | None) -> Any:
    numbers, corners = read_faces(path, programs, options)
    figure, grid = panels(4, columns, (3.8, 3.8))
    labelled: set[int] = set()
    for index, panel in enumerate(grid):
        labelled |= _draw_view(panel, numbers, corners, (-1) ** index * np.array(view or DEFAULT_VIEW), index > 1)
        panel.set_title(("From the front", "From behind")[index % 2] + ", cut open" * (index > 1))
    if hidden := sorted(set(numbers.tolist()) - labelled):
        print(f"Not in view: the faces {', '.join(map(str, hidden))}. Try another -view.")
    return figure
