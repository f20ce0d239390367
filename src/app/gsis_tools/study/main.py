"""Runs a case over lists or ranges of its options; writes a table with a row per run, and draws it.

Usage: gsis-study -case NAME|FILE -vary ... [options of gsis-study] [options of gsis]

What to vary. Every combination is run; curves follow the first -vary.
  -vary kn=0.1,1,10                      A list
  -vary kn=1e-3:10:9                     A logarithmic range: first, last and count
  -vary pressure=1e-3,1e-2mbar           A unit on each value, or on the last for all
  -vary mole_fractions 0.1,0.9 0.5,0.5   Values as separate words, where each is a list itself
  -vary mesh.length=5,10                 A constant of the .geo file
  -refine mesh.nx=16,32,64               As -vary, and report the observed order and the extrapolated value
  -with mesh.ny=8,16,32                  Change in step with the -vary or -refine before

How to run
  -output DIR            Default: output/study_NAME. The same command again resumes the study
  -ranks N               MPI ranks of each run
  -seed_previous         Start each run from the last converged one on its curve
  -stability             Run gsis-stability instead, and draw decay rates against Kn

What to show
  -column NAME=FORMULA   A further column, as in 'drag=2*cylinder_force_x'; may be repeated
  -x COLUMN              The horizontal axis; default: the first option varied
  -y COLUMN,...          A panel for each; default: iterations, seconds, each -column, and boundary totals
                         Any number of summary.json is a column too, as in boundaries.optics.incident_flux.2
  -format png|svg|pdf

All other options go to the solver; see gsis -help.
Exit status: 0 all converged, 1 bad input or a failed run, 2 some run did not converge.
"""
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..command import Arguments, InputError, Option
from ..figure import FORMATS, save
from ..formula import Formula
from . import curves, refinement, stability
from .plan import Axis, combinations, describe, folder_name, options_of, read_axes
from .runner import CONVERGED, FAILED, MOST_RANKS, Run, Runner, exclusive
from .table import Table


@dataclass
class Study:
    axes: list[Axis]
    fixed: list[Option]
    folder: Path
    seeded: bool


@dataclass
class Display:
    x: str
    y: list[str]
    suffix: str


def _read_formulas(arguments: Arguments) -> list[Formula]:
    formulas = []
    for option in arguments.take("column"):
        text = " ".join(option.words)
        if not re.match(r"[A-Za-z]\w*\s*=[^=]*$", text):
            raise InputError(f"{option}: expected NAME=FORMULA, as in 'drag=2*cylinder_force_x'.")
        formulas.append(Formula("-column", text))
    return formulas


def _solver_options(arguments: Arguments) -> list[Option]:
    if arguments.leading:
        raise InputError(f"Stray word '{arguments.leading[0]}'. Options start with a dash; a case is given as -case.")
    for option in arguments.options:
        if len(option.words) > 1:
            raise InputError(f"{option}: expected one value. To run each of several, use -vary {option.name} ...")
        if option.name in ("check", "benchmark", "version"):
            raise InputError(f"{option} gives no results to study. Use it with gsis itself.")
    return arguments.options


def _default_folder(fixed: Sequence[Option]) -> Path:
    cases = [Path(option.words[0]).stem for option in fixed if option.name == "case" and option.words]
    return Path("output", "_".join(["study", *cases[-1:]]))


def _check_names(table: Table, display: Display) -> None:
    for position, formula in enumerate(table.formulas.values()):
        if formula.name in (*table.columns, *table.runs[0].settings, "status", "folder", "message"):
            raise InputError(f"{formula.subject}: the table already has a column {formula.name}.")
        for name in formula.variables:
            table.check(formula.subject, name)
            if name in list(table.formulas)[position:]:
                raise InputError(f"{formula.subject}: {name} must be defined by an earlier -column.")
    table.check("-x", display.x)
    for name in display.y:
        table.check("-y", name)


def _run_all(runner: Runner, study: Study, table: Table, display: Display) -> None:
    axes = study.axes
    plan = combinations(axes)
    # Other cases, meshes and gases bring other columns, so names can then be judged only at the end.
    same_columns = not any(name in axis.values for axis in axes for name in ("case", "mesh", "gas", "units"))
    seed = None
    for index, settings in enumerate(plan):
        print(f"[{index + 1}/{len(plan)}] {describe(settings)}", end=": ", flush=True)
        if index % len(axes[0].steps()) == 0:
            seed = None
        run = runner.run(Run(settings, study.folder / "runs" / folder_name(settings)),
                         options_of(study.fixed, settings), seed)
        news = [line for line in run.warnings if not any(line in earlier.warnings for earlier in table.runs)]
        print(run, *news, sep="\n    ", flush=True)
        if study.seeded and run.result and "time" in run.result.summary:
            raise InputError("-seed_previous would start each run in time from the end of the one before. Drop it.")
        if study.seeded and run.status == CONVERGED:
            seed = run
        table.add(run)
        table.write(study.folder / "study.csv")
        if table.columns and (same_columns or index + 1 == len(plan)):
            _check_names(table, display)


def _present(table: Table, axes: Sequence[Axis], display: Display, folder: Path) -> None:
    totals = table.significant_totals()
    times = [name for name in table.columns if name.startswith("time_to_pressure")]
    pictures = {"study": display.y or [*(times or ["iterations", "seconds"]), *table.formulas],
                "boundaries": [name for name in totals
                               if not display.y and not table.column(name).kind.startswith(("thr", "sccm"))]}
    (folder / "refinement.csv").unlink(missing_ok=True)
    if axes[0].refines:
        refinement.report(table, axes[0], [*totals, *table.formulas], folder / "refinement.csv")
    print(f"Table: {folder / 'study.csv'}")
    for picture, names in pictures.items():
        path = folder / f"{picture}.{display.suffix}"
        path.unlink(missing_ok=True)
        drawn = [name for name in names if np.isfinite(table[name]).any()]
        if drawn:
            save(curves.draw(table, axes, display.x, drawn), path)


def main(arguments: Arguments, programs: Path) -> int:
    if arguments.take("help", "h"):
        print(__doc__, end="")
        return 0
    axes = read_axes(arguments)
    output, suffix = arguments.text("output"), arguments.choice("format", FORMATS)
    if arguments.switch("stability"):
        return stability.study(programs, _solver_options(arguments), axes, Path(output or "output/stability"), suffix)
    if not axes:
        raise InputError("Nothing is varied. Try: gsis-study -case channel -vary kn=0.01:10:4, or see -help.")
    display = Display(arguments.text("x") or axes[0].name, arguments.names("y"), suffix)
    table = Table(_read_formulas(arguments), programs, [display.x, *display.y])
    ranks, seeded = arguments.count("ranks", 1, MOST_RANKS) or 1, arguments.switch("seed_previous")
    fixed = _solver_options(arguments)
    folder = Path(output).expanduser() if output else _default_folder(fixed)
    if not seeded and not any(option.name.startswith("checkpoint") for option in fixed):
        fixed.append(Option("checkpoint", ("false",)))  # a study seldom needs them, and they take room

    with exclusive(folder) as lock:
        _run_all(Runner(programs, ranks, lock), Study(axes, fixed, folder, seeded), table, display)
        _present(table, axes, display, folder)
    tally = Counter(run.status for run in table.runs)
    print(f"Of {len(table.runs)} runs: {', '.join(f'{count} {status}' for status, count in tally.items())}.")
    return 1 if tally[FAILED] else 0 if set(tally) == {CONVERGED} else 2
