"""Panels, legends and files, in one style and without a display."""
import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

from .command import InputError

FORMATS = ("png", "svg", "pdf")
DPI = 110
PANEL_INCHES = (3.7, 2.8)
# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("-", "--", ":", "-.")
MARKERS = "os^vD<>"

matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9.5, "figure.titlesize": 10.5, "legend.frameon": False, "lines.linewidth": 1.4,
    "lines.markersize": 4.5, "grid.color": "0.9", "axes.axisbelow": True, "axes.formatter.limits": (-3, 4),
    "axes.formatter.use_mathtext": True, "svg.hashsalt": "gsis", "contour.negative_linestyle": "solid"})


def style(colour: int, dash: int = 0) -> dict[str, Any]:
    """When the colours run out, they return with the next dash."""
    return {"color": COLOURS[colour % len(COLOURS)], "linestyle": DASHES[(dash + colour // len(COLOURS)) % len(DASHES)]}


def panels(count: int, columns: int | None = None, inches: tuple[float, float] = PANEL_INCHES,
           projection: str | None = None) -> tuple[Any, list[Any]]:
    columns = min(columns or (2 if count == 4 else 3 if count <= 9 else 4), count)
    rows = math.ceil(count / columns)
    scale = 1.4 if count == 1 else 1
    figure = Figure(figsize=(scale * inches[0] * columns, scale * inches[1] * rows + 0.3), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1, projection=projection) for i in range(count)]


def add_legend(figure: Any, axes: Sequence[Any]) -> None:
    """One legend for all panels, below them, where it hides nothing."""
    entries = {label: handle for panel in axes for handle, label in zip(*panel.get_legend_handles_labels())}
    if len(entries) < 2:
        return
    inches = [0.7 + 0.07 * len(label) for label in entries]
    across = max(1, int(figure.get_figwidth() / max(inches)))
    rows = 1 if sum(inches) < figure.get_figwidth() else math.ceil(len(entries) / across)
    figure.legend(entries.values(), entries.keys(), loc="upper center", bbox_to_anchor=(0.5, 0),
                  ncol=math.ceil(len(entries) / rows), handlelength=2.8)


def save(figure: Any, path: Path, dpi: int = DPI) -> None:
    kind = path.suffix[1:].lower()
    drawn = io.BytesIO()
    try:
        figure.savefig(drawn, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.08)
    except ValueError as error:
        raise InputError(f"Cannot draw {path}: {str(error).strip()}") from None
    path.parent.mkdir(parents=True, exist_ok=True)
    if kind == "png":
        # Few colours are in use, so a palette makes the file a third of the size.
        Image.open(drawn).convert("RGB").quantize(256, Image.Quantize.MEDIANCUT).save(path, "png", optimize=True)
    else:
        path.write_bytes(drawn.getvalue())
    print(f"Picture: {path}")
