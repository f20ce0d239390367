"""A study of gsis-stability: the decay rates of CIS and GSIS against Kn, for each gas."""
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..command import InputError, Option
from ..figure import add_legend, panels, save, style
from ..results import Columns, parse_columns
from .curves import SYMBOLS, curve_label
from .plan import Axis, Settings, combinations, command_words, describe, options_of
from .runner import complaint, find_program
from .table import write_rows

SCHEMES = ("gsis", "cis")


def _analyse(program: Path, fixed: Sequence[Option], settings: Settings) -> Columns:
    process = subprocess.run([str(program), *command_words(options_of(fixed, settings))], stdin=subprocess.DEVNULL,
                             capture_output=True, text=True, errors="replace")
    if process.returncode:
        raise InputError(complaint(process.stderr, process.returncode))
    rates = parse_columns(program.name, process.stdout.splitlines())
    order = rates["kn"].argsort()
    return {name: values[order] for name, values in rates.items()}


def _draw(axes: Sequence[Axis], found: dict[int, tuple[Settings, Columns]]) -> Any:
    """With several axes, each value of the first has its own panel."""
    across = axes[:1] if len(axes) > 1 else []
    count = len(combinations(across))
    shown = sorted({index % count for index in found})
    figure, grid = panels(len(shown))
    for index, (settings, rates) in found.items():
        panel = grid[shown.index(index % count)]
        label = curve_label({axis.name: settings[axis.name] for axis in axes[len(across):]})
        for dash, scheme in enumerate(SCHEMES):
            panel.semilogx(rates["kn"], rates[scheme], label=", ".join(filter(None, (scheme.upper(), label))),
                           marker="o" if len(rates["kn"]) < 10 else "", **style(index // count, dash))
        panel.set(xlabel=SYMBOLS["kn"], ylabel="error decay rate (spectral radius)",
                  title=curve_label({axis.name: settings[axis.name] for axis in across}))
    for panel in grid:
        panel.set_ylim(bottom=0)
        panel.grid()
    add_legend(figure, grid)
    return figure


def study(programs: Path, fixed: Sequence[Option], axes: Sequence[Axis], folder: Path, suffix: str) -> int:
    program = find_program(programs, "gsis-stability")
    for axis in axes:
        if axis.refines or ("kn" in axis.values and len(axis.values) > 1):
            raise InputError("-stability has no mesh to -refine, and varies kn by itself, without -with.")
        if axis.name == "kn":
            fixed = options_of(fixed, {"kn": ",".join(axis.values["kn"])})
    axes = [axis for axis in axes if axis.name != "kn"]
    plan = combinations(axes)
    found: dict[int, tuple[Settings, Columns]] = {}
    rows: list[dict[str, str | float]] = []
    for index, settings in enumerate(plan):
        print(f"[{index + 1}/{len(plan)}] {describe(settings)}", end=": ", flush=True)
        try:
            rates = _analyse(program, fixed, settings)
        except InputError as error:
            print(f"failed: {error}")
            rows.append({**settings, "status": "failed", **dict.fromkeys(("kn", "cis", "gsis"), ""),
                         "message": str(error)})
            continue
        print("done")
        found[index] = settings, rates
        rows += [{**settings, "status": "done", "kn": kn, "cis": cis, "gsis": gsis, "message": ""}
                 for kn, cis, gsis in zip(rates["kn"], rates["cis"], rates["gsis"])]
    if found:
        folder.mkdir(parents=True, exist_ok=True)
        write_rows(folder / "stability.csv", rows)
        print(f"Table: {folder / 'stability.csv'}")
        save(_draw(axes, found), folder / f"stability.{suffix}")
    if len(found) < len(plan):
        raise InputError(f"{len(plan) - len(found)} of {len(plan)} analyses failed.")
    return 0
