"""Draws columns of the table along the first axis of the study."""
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..figure import MARKERS, add_legend, panels, style
from ..results import Array
from .plan import Axis, Settings
from .runner import AT_LIMIT, STOPPED
from .table import Table

SYMBOLS = {"kn": "Knudsen number Kn", "mach": "Mach number"}
UNFINISHED = {AT_LIMIT: ("^", "not converged: iteration limit"), STOPPED: ("X", "not converged: stopped early")}
# Positive values that span more than this factor get a logarithmic axis.
WIDE = 20


def curve_label(settings: Settings) -> str:
    return ", ".join(value.upper() if name == "scheme" else value if name in ("gas", "case")
                     else f"{name.replace('_', ' ')} {value}" for name, value in settings.items())


def _is_wide(values: Array, factor: float = WIDE) -> bool:
    values = values[np.isfinite(values)]
    return bool(len(values) and values.min() > 0 and values.max() > factor * values.min())


def _set_abscissa(panel: Any, table: Table, axis: Axis, name: str) -> Array:
    """Values that are not numbers are spaced evenly."""
    x = table[name]
    panel.set_xlabel(SYMBOLS.get(name, table.column(name).label))
    if name in axis.values and np.isnan(x).any():
        labels = axis.values[name]
        panel.set_xticks(range(len(labels)), labels, rotation=20 * (sum(map(len, labels)) > 30))
        return (np.arange(len(x)) % len(labels)).astype(np.float64)
    if axis.refines and _is_wide(x, 1):
        panel.set_xscale("log")
        ticks = np.unique(x[np.isfinite(x)])
        panel.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
        panel.set_xticks([], minor=True)
    elif _is_wide(x):
        panel.set_xscale("log")
    return x


def _bars(y: Array, errors: Array, log: bool) -> Array:
    """Downwards and upwards. On a logarithmic axis, an error stands for the same factor both ways."""
    return np.array([errors * y / (y + errors) if log else errors, errors])


def _draw_panel(panel: Any, table: Table, axes: Sequence[Axis], x: Array, name: str) -> None:
    y = table[name]
    bars = _bars(y, table.errors(name), panel.get_yscale() == "log")
    length = len(axes[0].steps())
    colours = len(axes[1].steps()) if len(axes) > 1 else 1
    status = np.array([run.status for run in table.runs])
    for curve, start in enumerate(range(0, len(x), length)):
        rows = start + np.argsort(x[start:start + length])
        look = style(curve % colours, curve // colours)
        label = curve_label({axis.name: table.runs[start].settings[axis.name] for axis in axes[1:]})
        finished = ~np.isin(status[rows], list(UNFINISHED))
        panel.plot(x[rows], y[rows], marker=MARKERS[curve // colours % 2], markevery=finished.tolist(),
                   label=label or "converged", **look)
        barred = rows[np.isfinite(bars[:, rows]).all(0)]
        if len(barred):
            panel.errorbar(x[barred], y[barred], bars[:, barred], fmt="none", ecolor=look["color"], capsize=3)
        for reason, (marker, _) in UNFINISHED.items():
            marked = rows[status[rows] == reason]
            panel.plot(x[marked], y[marked], marker, color=look["color"], markerfacecolor="white", markersize=7)
    for reason, (marker, label) in UNFINISHED.items():
        if reason in status:
            panel.plot([], [], marker, color="0.3", markerfacecolor="white", markersize=7, label=label)


def draw(table: Table, axes: Sequence[Axis], x_name: str, y_names: Sequence[str]) -> Any:
    figure, grid = panels(len(y_names))
    for panel, name in zip(grid, y_names):
        if _is_wide(table[name]):
            panel.set_yscale("log")
            if name in ("iterations", "kinetic_sweeps"):
                panel.yaxis.set_major_formatter("{x:g}")
        _draw_panel(panel, table, axes, _set_abscissa(panel, table, axes[0], x_name), name)
        panel.set_ylabel(table.column(name).label)
        panel.grid()
    add_legend(figure, grid)
    return figure
