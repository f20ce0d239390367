"""The observed order and Richardson's extrapolation, from the three finest runs of each curve."""
import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..results import Array
from .plan import Axis, describe
from .runner import CONVERGED
from .table import Table, write_rows

ORDERS = (0.05, 20.0)
ROUND_OFF = 1e-11


def extrapolate(spacing: Sequence[float], values: Sequence[float]) -> tuple[float, float, str]:
    """Fits value = limit + c spacing^order to three runs, coarsest first. Returns the order, the limit and a remark."""
    first, second = values[0] - values[1], values[1] - values[2]
    if max(abs(first), abs(second)) <= ROUND_OFF * abs(values[2]):
        return math.nan, values[2], "unchanged"
    if not first * second > 0:
        return math.nan, math.nan, "not monotone"
    coarse, middle = spacing[0] / spacing[2], spacing[1] / spacing[2]

    def excess(order: float) -> float:
        return float((coarse ** order - middle ** order) / (middle ** order - 1) - first / second)

    low, high = ORDERS
    if excess(low) > 0 or excess(high) < 0:
        return math.nan, math.nan, "not in the asymptotic range"
    for _ in range(60):
        order = (low + high) / 2
        low, high = (order, high) if excess(order) < 0 else (low, order)
    return order, values[2] - second / (middle ** order - 1), ""


def _spacing(table: Table, axis: Axis, rows: list[int]) -> Array:
    """The refined value is a count, unless the problem shrinks as it grows: then it is a size."""
    value, cells = table[axis.name][rows], table["cells"][rows]
    if not (value > 0).all():
        result = table.runs[rows[0]].result
        return cells ** (-1 / (result.dimension if result else 1))
    size = cells if np.ptp(cells) else table["unknowns"][rows]
    return value if size[value.argmax()] < size[value.argmin()] else 1 / value


def report(table: Table, axis: Axis, names: Sequence[str], path: Path) -> None:
    found: list[dict[str, str | float]] = []
    length = len(axis.steps())
    for start in range(0, len(table.runs), length):
        others = {name: value for name, value in table.runs[start].settings.items() if name not in axis.values}
        rows = [row for row in range(start, start + length) if table.runs[row].status == CONVERGED]
        spacing, first = np.unique(_spacing(table, axis, rows) if rows else [], return_index=True)
        print(f"\nRefinement of {axis.name} {describe(others)}".rstrip())
        if len(spacing) < 3:
            print("  No order: it needs converged runs at three different spacings.")
            continue
        finest = [rows[i] for i in first[2::-1]]
        print(f"  {'quantity':28} {'finest':>14} {'order':>6} {'extrapolated':>14}")
        for name in names:
            values = table[name][finest].tolist()
            order, limit, remark = extrapolate(spacing[2::-1].tolist(), values)
            print(f"  {name:28} {values[2]:14.7g}", f" {remark}" if remark else f"{order:6.2f} {limit:14.7g}")
            found.append({**others, "quantity": name, "finest": values[2], "order": order, "extrapolated": limit,
                          "remark": remark})
    if found:
        write_rows(path, found)
        print(f"Orders: {path}")
