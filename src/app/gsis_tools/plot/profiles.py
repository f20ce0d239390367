"""Profiles from line.csv."""
from typing import Any

import numpy as np

from ..command import InputError, choose
from ..convert import plain_table
from ..figure import COLOURS, MARKERS, add_legend, panels, style
from ..formula import Formula
from ..results import Array, Columns, distance_along, parse_columns
from .quantities import add_speeds, evaluate, is_shared, label, si_unit
from .request import Part, Request

# What is drawn by default if it varies, with the powers of pressure and density that give its natural size.
CANDIDATES = {"ux": (0.5, -0.5), "uy": (0.5, -0.5), "uz": (0.5, -0.5), "qx": (1.5, -0.5), "qy": (1.5, -0.5),
              "sxx": (1, 0), "sxy": (1, 0)}
NOISE = 2e-5
MIXTURE_COLOUR = len(COLOURS) - 1


def default_fields(lines: list[Columns]) -> list[str]:
    def is_present(name: str, line: Columns) -> bool:
        size = np.nanmax(line["p"]) ** CANDIDATES[name][0] * np.nanmax(line["rho"]) ** CANDIDATES[name][1]
        return any(np.nanmax(np.abs(line[key])) > NOISE * size for key in line if key.split("_")[0] == name)

    present = [name for name in CANDIDATES if any(is_present(name, line) for line in lines)]
    return ["n", *(name for name in present if name[0] == "u"), "T", *(name for name in present if name[0] != "u")]


def _abscissa(request: Request, lines: list[Columns]) -> str:
    if request.x:
        return choose("-x", request.x, ("x", "y", "z", "s"))
    spans = np.max([[np.ptp(line[axis]) for axis in "xyz"] for line in lines], axis=0)
    return "xyz"[spans.argmax()] if np.count_nonzero(spans > 1e-9 * spans.max()) == 1 else "s"


def _ends(values: Array) -> tuple[float, float] | None:
    """The lower and the higher end value, unless they are alike beside what lies between, as a heat flux's are."""
    finite = values[np.isfinite(values)]
    low, high = sorted((finite[0], finite[-1]))
    return (low, high) if high - low > 0.05 * np.ptp(finite) else None


def _read_points(request: Request, formula: Formula, line: Columns, x: str) -> Columns:
    """Only the columns that the formula may use are read, so any others may hold anything."""
    if not request.points:
        return {}
    stems = {name.split("_")[0] for name in formula.variables}
    stems |= {"ux", "uy", "uz"} if "speed" in stems else set()
    names = [x, *(name for name in line if name.split("_")[0] in stems)]
    lines = plain_table(request.programs, request.points, {name: si_unit(name) if request.si else "" for name in names})
    columns = parse_columns(str(request.points), lines)
    return add_speeds(columns) | columns


def _draw_panel(panel: Any, request: Request, formula: Formula, lines: dict[int, Columns], x: str) -> None:
    curves: list[tuple[int, int, Part, Array]] = []
    for run, line in lines.items():
        parts = [Part("mixture", "")] if is_shared(formula, line) else request.parts(request.results[run])
        curves += [(run, i, part, evaluate(formula, line, part.suffix)) for i, part in enumerate(parts)]
    normalized = request.normalize and all(_ends(values) for *_, values in curves)
    one_part = all(len(request.parts(result)) == 1 for result in request.results)
    points = _read_points(request, formula, next(iter(lines.values())), x)
    for run, i, part, values in curves:
        low, high = (_ends(values) if normalized else None) or (0, 1)
        order = list(lines).index(run)
        look = style(order) if one_part else style(i if part.suffix else MIXTURE_COLOUR, order)
        names = [request.labels[run]] * (len(lines) > 1) + [part.name] * (not one_part or len(lines) == 1)
        panel.plot(lines[run][x], (values - low) / (high - low), label=", ".join(names),
                   marker="o" if len(values) < 3 else "", **look)
        if request.points and not order and all(name + part.suffix in points for name in formula.variables):
            panel.plot(points[x], (evaluate(formula, points, part.suffix) - low) / (high - low),
                       MARKERS[i % len(MARKERS)], color=look["color"], markerfacecolor="none",
                       label=f"{request.points.stem}, {part.name}")
    name = label(formula.name, request.si, unit=not normalized)
    request.frame(panel, label(x, request.si), f"{name}, normalized" if normalized else name)


def draw(request: Request) -> Any:
    lines = [add_speeds(result.line()) for result in request.results]
    for result, line in zip(request.results, lines):
        if np.isnan(line["n"]).all():
            raise InputError(f"The probe line of {result.folder} lies outside the mesh, so there is nothing to draw.")
        line["s"] = distance_along(line)
    formulas = request.formulas(*default_fields(lines))
    groups = [{run: line} for run, line in enumerate(lines)] if request.separate else [dict(enumerate(lines))]
    figure, grid = panels(len(formulas) * len(groups), request.columns or (len(groups) if len(groups) > 1 else None))
    for index, panel in enumerate(grid):
        row, group = divmod(index, len(groups))
        _draw_panel(panel, request, formulas[row], groups[group], _abscissa(request, list(groups[group].values())))
        if request.separate and not row:
            panel.set_title(request.labels[group])
    if request.points and not any(line.get_linestyle() == "None" for panel in grid for line in panel.lines):
        raise InputError(f"-points {request.points} has no column for any curve drawn. Name its columns as in "
                         "line.csv: T_1 for the first species, or T with -species mixture.")
    add_legend(figure, grid)
    return figure
