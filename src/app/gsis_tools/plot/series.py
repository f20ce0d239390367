"""Curves over time, from series.csv."""
import re
from typing import Any

import numpy as np

from ..command import InputError, choose, key_of
from ..figure import add_legend, panels, style
from ..formula import Formula
from ..results import Array, Columns, Result
from .quantities import QUANTITIES, evaluate, label, stem
from .request import Part, Request

# Positive values that span this ratio get a logarithmic axis.
DECADES = 100
# So does the time, if half of those decades are passed within this share of the run.
EARLY = 0.05
# A logarithmic time begins when this share of them has been passed.
ONSET = 0.01
# A quantity is drawn by default if it varies by this share of its size, and a flow if it is this share of the largest.
NOISE = 1e-4
# The pressure that stands for an empty vessel is below this share of the greatest.
VACUUM = 1e-11
WHOLE = Part("mixture", "")


def spans_decades(values: Array) -> bool:
    """A start from vacuum does not count."""
    kept = values[np.isfinite(values)]
    if len(kept) and kept[0] < VACUUM * kept.max():
        kept = kept[int(kept.argmax()):]
    return bool(len(kept) and kept.max() > DECADES * kept.min() > 0)


def _owners(series: Columns) -> list[str]:
    """The boundaries and planes."""
    return [name.removesuffix("_force_x") for name in series if name.endswith("_force_x")]


def _of_owner(series: Columns, owner: str) -> Columns:
    """With that boundary's columns also under their short names."""
    return series | {name.removeprefix(f"{owner}_"): values for name, values in series.items()
                     if name.startswith(f"{owner}_") and name.removeprefix(f"{owner}_") not in series}


def _varies(values: Array, size: float) -> bool:
    return bool(np.nanmax(values) - np.nanmin(values) > NOISE * size)


def _default_fields(si: bool, series: Columns) -> list[str]:
    def peak(name: str) -> float:
        return max((np.nanmax(np.abs(series.get(f"{owner}_{name}", 0))) for owner in _owners(series)), default=0)

    def moves(name: str, size: float) -> bool:
        return any(_varies(series[f"{owner}_{name}"], size) for owner in _owners(series))

    passes = bool(peak("mass_flow") * series["t"][-1] > NOISE**2 * series["mass"].min())
    names = ["throughput" if si else "mass_flow"] * passes
    names += [name for name in ("coverage", "film_thickness") if peak(name) > 0]
    loads = [name for name in ("force_x", "force_y", "force_z") if moves(name, max(peak(f"force_{a}") for a in "xyz"))]
    warms = _varies(series["T"], series["T"].max())
    return ["p", *(names or [*loads, *["heat"] * warms]), *["T"] * warms]


def _curves(request: Request, formula: Formula, result: Result, series: Columns) -> list[tuple[list[str], Array]]:
    """A name such as mass_flow stands for that column of each boundary."""
    known = _owners(series)
    views = {"": series}
    if not all(name in series for name in formula.variables):
        chosen = [choose(f"-boundaries, for {result.folder}", key_of(name), known) for name in request.boundaries]
        views = {owner: _of_owner(series, owner) for owner in chosen or known}
        views = {owner: view for owner, view in views.items()
                 if all(name in view for name in formula.variables)} or dict([*views.items()][:1]) or {"": series}
    curves = []
    for owner, view in views.items():
        by_species = any(f"{name}_1" in view for name in formula.variables) and len(result.species) > 1
        every = [WHOLE, *request.parts(result)] if formula.name == "p" else [WHOLE]
        for part in [WHOLE] if not by_species else request.parts(result) if request.species else every:
            curves.append(([owner, part.name * bool(part.suffix)], evaluate(formula, view, part.suffix)))
    largest = max(np.nanmax(np.abs(values)) for _, values in curves)
    return [(names, values) for names, values in curves
            if request.boundaries or request.species or not names[0] or np.nanmax(np.abs(values)) >= NOISE**2 * largest]


def _onset(series: Columns) -> float | None:
    """Where a logarithmic time begins, or None for a linear one."""
    if not spans_decades(series["p"]):
        return None
    passed = np.abs(np.log(series["p"] / series["p"][0]))
    early, half = (series["t"][np.argmax(passed > share * passed.max())] for share in (ONSET, 0.5))
    return float(early) if half < EARLY * series["t"][-1] else None


def _crop(panel: Any) -> None:
    """A species that vanishes would take up most of a logarithmic axis."""
    floor = max(np.nanmin(np.abs(line.get_ydata()[1:]), initial=np.inf) for line in panel.lines) / DECADES
    if 0 < floor < np.inf and floor > panel.get_ylim()[0]:
        panel.set_ylim(floor, 3 * panel.dataLim.y1)


def draw(request: Request) -> Any:
    tables = [result.series() for result in request.results]
    x = choose("-x", request.x or "t", [name for name in tables[0] if all(name in series for series in tables)])
    if request.normalize or request.points:
        raise InputError("-normalize and -points are for profiles, not for -kind series.")
    usual = dict.fromkeys(name for series in tables for name in _default_fields(request.si, series))
    formulas, linear = request.formulas(*usual), x != "t" or (request.xlim and request.xlim[0] <= 0)
    onsets = [onset for onset in map(_onset, tables) if onset and not linear]
    falls = any(spans_decades(series["p"]) for series in tables)
    looks: dict[str, dict[str, Any]] = {}
    figure, grid = panels(len(formulas), request.columns)
    for panel, formula in zip(grid, formulas):
        sizes = falls and not request.fields and formula.name in ("throughput", "mass_flow")
        for run, result, series in zip(request.labels, request.results, tables):
            for names, values in _curves(request, formula, result, series):
                name = ", ".join(filter(None, [run * (len(tables) > 1), *names])) or "all gas"
                shown = series["t"] >= min(onsets, default=0) / DECADES**0.5
                panel.plot(series[x][shown], (np.abs(values) if sizes else values)[shown], label=name,
                           linewidth=1.4 if any(names) else 3,
                           **looks.setdefault(name, style(len(looks))))
        if sizes or (falls and re.fullmatch(r"(p|mass)(_\d+)?", formula.name)):
            panel.set_yscale("log", nonpositive="mask")
            _crop(panel)
        if onsets:
            panel.set_xscale("log")
        words = label(formula.name, request.si) if stem(formula.name) in QUANTITIES else formula.name.replace("_", " ")
        request.frame(panel, label(x, request.si), "size of the " * sizes + words)
    add_legend(figure, grid)
    return figure
