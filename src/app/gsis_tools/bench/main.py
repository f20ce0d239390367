"""Times the solver and measures its memory; prints Markdown tables. Run it on an idle machine.

Usage: make bench [PART=...] [SMALL=1] [OPTIONS='...']
       build/gsis-bench [options] [options of gsis, for every run]

  -part NAME,...   Default: all but the last
      kernels      A sweep beside one pass over f in memory
      solves       The paper's cases: the synthetic share, core-seconds and memory
      ranks        One rank beside two, on the paper's channel
      schemes      Whole solves by GSIS and CIS
      scaling      Ten times the cells, and ten times the velocities
      defaults     Every shipped case as it comes
      ranks_large  One rank beside two, on the paper's cylinder and nozzle
  -ranks N         Of the whole solves; default: 2
  -small           The default cases in place of the paper's
  -output DIR      Default: output/bench; with -small or options of gsis, output/bench_trial

Nothing is reused from an earlier call.
Exit status: 0 every row met, 1 bad input or a failed run, 2 some row missed.
"""
from pathlib import Path

from ..command import Arguments
from ..reproduce.driver import Driver
from ..study.runner import Reuse
from . import kernels, solves

DRIVER = Driver("bench", "part", {
    "kernels": kernels.tables, "solves": solves.paper, "ranks": lambda ledger: solves.ranks(ledger, ["channel"]),
    "schemes": solves.schemes, "scaling": solves.scaling, "defaults": solves.defaults,
    "ranks_large": lambda ledger: solves.ranks(ledger, ["cylinder", "nozzle"])}, on_request=("ranks_large",))


def main(arguments: Arguments, programs: Path) -> int:
    if arguments.take("help", "h"):
        print(__doc__, end="")
        return 0
    return DRIVER.main(arguments, programs, Reuse.NOTHING)
