"""Pressure, shear and heat along solid boundaries."""
from pathlib import Path
from typing import Any

import numpy as np

from ..command import InputError, choose, key_of
from ..figure import add_legend, panels, style
from ..results import Columns, Result, read_columns
from .quantities import evaluate, held_fields, is_shared, label
from .request import Part, Request

NEEDED = ("s", "piece", "x", "y", "z", "nx", "ny", "shear_x", "shear_y", "shear_z")


def files_of(result: Result) -> dict[str, Path]:
    return {path.stem.removeprefix("loads_"): path for path in sorted(result.folder.glob("loads_*.csv"))}


def _read(result: Result, path: Path) -> Columns:
    """`shear` is taken along the wall in 2D, where the gas lies to the left, and is a magnitude otherwise."""
    loads = read_columns(path, NEEDED, result.programs)
    if result.dimension == 2:
        loads["shear"] = loads["nx"] * loads["shear_y"] - loads["ny"] * loads["shear_x"]
    else:
        loads["shear"] = np.sqrt(sum(loads[f"shear_{axis}"] ** 2 for axis in "xyz"))
    return loads


def _walls(request: Request) -> list[tuple[str, Result, Columns]]:
    walls = []
    for result, run in zip(request.results, request.labels):
        files = files_of(result)
        if not files:
            raise InputError(f"{result.folder} has no loads_*.csv: its case has no solid boundary.")
        for name in request.boundaries or files:
            path = files[choose(f"-boundaries, for {result.folder}", key_of(name), files)]
            walls.append((f"{run}, {name}" if len(request.results) > 1 else name, result, _read(result, path)))
    return walls


def draw(request: Request) -> Any:
    walls = _walls(request)
    in_plane = all(result.dimension == 2 for result in request.results)
    x = choose("-x", request.x or ("s" if in_plane else "x"), ("s", "x", "y", "z")[not in_plane:])
    formulas = request.formulas(*(held_fields(walls[0][2]) or ("pressure", "shear", "heat_flux")))
    figure, grid = panels(len(formulas), request.columns)
    for panel, formula in zip(grid, formulas):
        curves = [(", ".join(filter(None, (name, part.name * (len(result.species) > 1)))), result, loads, part)
                  for name, result, loads in walls
                  for part in ([Part("", "")] if is_shared(formula, loads) else request.parts(result))]
        for index, (name, result, loads, part) in enumerate(curves):
            breaks = np.flatnonzero(np.diff(loads["piece"])) + 1
            look = style(index) | ({} if result.dimension == 2 else {"linestyle": "", "marker": "."})
            values = evaluate(formula, loads, part.suffix)
            panel.plot(*(np.insert(each, breaks, np.nan) for each in (loads[x], values)), label=name, **look)
        where = f" along '{walls[0][0]}'" if len(walls) == 1 else ""
        request.frame(panel, label(x, request.si) + where, label(formula.name, request.si))
    add_legend(figure, grid)
    return figure
