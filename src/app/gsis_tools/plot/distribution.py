"""The distribution function over the velocities along x and across it, from distribution.h5."""
from typing import Any

import h5py
import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.tri import Triangulation

from ..command import InputError
from ..figure import panels
from ..results import Array, Result
from .request import Request

FILE = "distribution.h5"
# By default so many of the file's points are drawn, evenly spread.
POINTS = 3
# A logarithmic scale spans this share of the peak, and the axes end where f has fallen to it.
FAINTEST = 1e-4


def _plane(result: Result, velocities: Array, weights: Array, f: Array) -> tuple[Array, Array]:
    """Distinct velocities in the plane of the picture, and f there. A 3D f is averaged about the x axis."""
    turned = result.dimension == 3 or result.summary["axisymmetric"]
    across = np.hypot(velocities[:, 1], velocities[:, 2]) if turned else velocities[:, 1]
    places = np.column_stack([velocities[:, 0], across])
    _, first, group = np.unique(np.round(places / np.abs(places).max(), 9), axis=0, return_index=True,
                                return_inverse=True)
    return places[first], np.bincount(group.ravel(), weights * f) / np.bincount(group.ravel(), weights)


def _draw_one(request: Request, result: Result, panel: Any, places: Array, f: Array) -> None:
    peak = float(f.max())
    low, high = request.range or (FAINTEST * peak if request.log else 0.0, peak)
    if request.log and low <= 0:
        raise InputError(f"-range starts at {low:g}; with -log it must be positive.")
    norm = LogNorm(low, high) if request.log else Normalize(low, high)
    shown = panel.tripcolor(Triangulation(*places.T), np.maximum(f, low), norm=norm, shading="gouraud", rasterized=True)
    panel.figure.colorbar(shown, ax=panel, label="f")
    held = places[f >= FAINTEST * peak]
    unit = " (m/s)" if request.si else " / v₀"
    turned = result.dimension == 3 or result.summary["axisymmetric"]
    panel.set(xlabel=f"velocity along x{unit}", ylabel=("speed across x" if turned else "velocity along y") + unit,
              xlim=request.xlim or (held[:, 0].min(), held[:, 0].max()),
              ylim=request.ylim or (held[:, 1].min(), held[:, 1].max()))


def _samples(request: Request, inside: Any) -> list[int]:
    if not request.samples:
        return [int(i) for i in np.unique(np.quantile(np.flatnonzero(inside), np.linspace(0, 1, POINTS)).round())
                if inside[int(i)]] if inside.any() else []
    for word in request.samples:
        if not (word.isdecimal() and 1 <= int(word) <= len(inside) and inside[int(word) - 1]):
            raise InputError(f"-samples {word}: expected the number of a point in the gas, from 1 to {len(inside)}.")
    return [int(word) - 1 for word in request.samples]


def draw(request: Request) -> Any:
    pictures = []
    for label, result in zip(request.labels, request.results):
        if not (result.folder / FILE).is_file():
            raise InputError(f"{result.folder} has no {FILE}. Run the solver with -keep_distribution and -probe_line.")
        with h5py.File(result.folder / FILE) as file:
            samples = _samples(request, np.isfinite(file["species_1/f"][:, 0]))
            for part in request.parts(result):
                if not part.suffix:
                    raise InputError("-species mixture has no distribution function; name its species.")
                group = file[f"species{part.suffix}"]
                for sample in samples:
                    place = ", ".join(f"{x:.3g}" for x in file["points"][sample, :result.dimension])
                    title = f"{label}: " * (len(request.results) > 1) + f"{part.name} at ({place})"
                    pictures.append((title, result, *_plane(result, group["velocities"][:], group["weights"][:],
                                                            group["f"][sample])))
    if not pictures:
        raise InputError(f"No point of {FILE} lies in the gas.")
    figure, grid = panels(len(pictures), request.columns or len(samples))
    for panel, (title, result, places, f) in zip(grid, pictures):
        _draw_one(request, result, panel, places, f)
        panel.set_title(title)
    return figure
