"""The chords beside test particles, on the same facets."""
import math
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gsis_tools.plot.walls import read_walls
from gsis_tools.results import Result
from ..reproduce.ledger import Ledger, divide, error
from ..reproduce.sheet import Sheet, percent
from . import kernels

# The relative error to reach, and by what factor the chords should reach it sooner.
WANTED_ERROR, WANTED_GAIN = 0.0015, 10
# So many particles give the reference, to a fifth of that error.
PARTICLES, FEW_PARTICLES = 3e7, 1e5
ELBOW = "-case elbow -mesh_fit false"
REFINEMENTS = ("1", "1.5", "2")


def _write_facets(closed: Result, path: Path) -> None:
    """In the form that gsis-particles reads."""
    rows = []
    for group, name in enumerate(("wall", "inlet", "outlet")):
        walls = read_walls(closed, [name])
        corners = walls.corners[:, :3]
        outward = (np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) * walls.areas).sum(1) > 0
        corners = np.where(outward[:, None, None], corners[:, ::-1], corners)
        rows.append(np.column_stack((np.full(len(corners), group), corners.reshape(-1, 9))))
    np.savetxt(path, np.vstack(rows), fmt="%.9g")


def _seconds(log: str, events: str) -> float:
    return sum(float(time) for time in re.findall(rf"^(?:{events}) +\d+ \S+ (\S+)", log, re.M))


def tables(ledger: Ledger) -> Iterator[Sheet]:
    closed = ledger.solve("particles/facets", f"{ELBOW} -bc_inlet_type wall -bc_outlet_type wall", ranks=1)
    if not closed.run.result:
        return
    path = closed.run.folder / "facets.txt"
    _write_facets(closed.run.result, path)
    count = FEW_PARTICLES if ledger.small else PARTICLES
    output = subprocess.run([ledger.runner.programs / "gsis-particles", path, str(count)], check=True, text=True,
                            capture_output=True).stdout
    between = ("transmission", r"\+-"), (r"\+-", "of"), (";", "s")
    exact, spread, spent = (kernels.figure(output, *words) for words in between)
    needed = spent * (spread / exact / WANTED_ERROR) ** 2
    sheet = Sheet("Chords and test particles", f"`elbow`, on one rank. {count:.3g} particles take {spent:.3g} s and "
                  f"give the transmission {exact:.5f} ± {spread:.2g}, so they need {needed:.3g} s for a standard "
                  f"deviation of {100 * WANTED_ERROR:g}%. The chords' time is that of the pilot, the drawing and the "
                  "walls' solve; the particles give no fields either. Target: that error, "
                  f"{WANTED_GAIN} times sooner.",
                  "`-velocity_refinement` | Chords | Difference | Whole command, s | Chords, s | Sooner")
    for refinement in REFINEMENTS:
        run = ledger.solve(f"particles/chords{refinement}", f"{ELBOW} -velocity_refinement {refinement} -log_view",
                           ranks=1)
        difference = error(run.number("passage", "transmission_probability"), exact)
        seconds = _seconds(run.run.log.read_text(errors="replace"), "ChordsPilot|ChordsDraw|ChordsWalls") or math.nan
        sheet.add([refinement, run.number("first_flight", "rays", 0), percent(difference), run.run.wall_seconds,
                   seconds, divide(needed, seconds)], [run],
                  {"error": abs(difference) <= WANTED_ERROR, "speed-up": needed >= WANTED_GAIN * seconds})
    yield sheet
