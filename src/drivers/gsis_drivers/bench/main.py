"""Times the solver and measures its memory; prints Markdown tables. Run it on an idle machine.

Usage: make bench [PART=...] [SMALL=1] [OPTIONS='...']
       make bench AGAINST=COMMIT [PART=compare,compare_paper] [ROW=...] [REPEATS=N] [LIMIT=SECONDS]
       build/gsis-bench [options] [options of gsis, for every run]

  -part NAME,...   Default: all but the last three; with -against, compare
      kernels      A sweep beside one pass over f in memory
      solves       The paper's cases: the synthetic share, core-seconds and memory
      ranks        One rank beside two, on the paper's channel
      schemes      Whole solves by GSIS and CIS
      scaling      Ten times the cells, and ten times the velocities
      particles    The chords beside test particles, on the elbow
      defaults     Every shipped case as it comes
      estimates    The same beside a run with -estimate_error false
      ranks_large  One rank beside two, on the paper's cylinder and nozzle
      compare      An earlier build beside this one: every shipped case, and three of them in a thin gas
      compare_paper
                   The same for the paper's cases at each of their Kn, with peak memory; up to an hour
  -ranks N         Of the whole solves; default: 2
  -small           The default cases in place of the paper's
  -output DIR      Default: output/bench; with -small or options of gsis, output/bench_trial

The last two parts run on one rank, and take these options:
  -against COMMIT  Is built once, under build/against, with this build's PETSc and flags
  -against DIR     Or a folder that holds a built gsis, itself or in its build or bin
  -row NAME,...    As in the tables' first column; * stands for any text, as in 'elbow,tube*'. Default: all
  -repeats N       The best of so many runs counts, where they are short; default: 3
  -limit SECONDS   Ends a run of the earlier build; default: 120, and 1800 for the paper's cases

No run is reused from an earlier call.
Exit status: 0 every row met, 1 bad input or a failed run, 2 some row missed.
"""
from functools import partial
from pathlib import Path

from gsis_tools.command import Arguments
from ..reproduce.driver import Driver, Part
from gsis_tools.study.runner import Reuse
from . import compare, kernels, particles, solves

PARTS: dict[str, Part] = {
    "kernels": kernels.tables, "solves": solves.paper, "ranks": lambda ledger: solves.ranks(ledger, ["channel"]),
    "schemes": solves.schemes, "scaling": solves.scaling, "particles": particles.tables, "defaults": solves.defaults,
    "estimates": solves.estimates,
    "ranks_large": lambda ledger: solves.ranks(ledger, ["cylinder", "nozzle"])}


def main(arguments: Arguments, programs: Path) -> int:
    if arguments.take("help", "h"):
        print(__doc__, end="")
        return 0
    contest = compare.read(arguments)
    parts = PARTS | {name: partial(contest.tables, name) for name in compare.PARTS}
    usual = ["compare"] if contest.against else [name for name in PARTS if name != "ranks_large"]
    driver = Driver("bench", "part", parts, tuple(name for name in parts if name not in usual), contest.check)
    return driver.main(arguments, programs, Reuse.NOTHING)
