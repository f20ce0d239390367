"""Whole solves."""
import statistics
from collections.abc import Iterator, Sequence

from ..reproduce.cis import Race
from ..reproduce.paper import allowed_gigabytes
from ..reproduce.reference import PaperRun, paper_runs, shipped_cases
from ..reproduce.ledger import Ledger, Solution, divide
from ..reproduce.sheet import Sheet, percent, share
from . import kernels

# Case: by what factor we should be under the paper's core-seconds.
GAINS = {"channel": 10, "cylinder": 15, "nozzle": 50}
# Dimension: the seconds that a shipped case may take.
DEFAULT_SECONDS = {1: 1, 2: 10, 3: 120}
# How many times as long as the plain run one with an estimate of its error may take.
ESTIMATE_COST, MEDIAN_ESTIMATE_COST = 2, 1.3
ESTIMATE_REPEATS = 2


def _estimate(run: Solution) -> float:
    return kernels.figure(run.run.log.read_text(errors="replace"), "memory needed:", "GB")


def _as_shipped(ledger: Ledger, case: str, count: int) -> tuple[PaperRun, Solution]:
    """The paper's run of Mixture 1 in equal shares, at its largest Kn."""
    theirs = next(run for run in paper_runs(case) if run.mixture == "1" and run.ratio == 1)
    return theirs, ledger.solve(f"paper/{case}_ranks{count}", theirs.options, count)


def paper(ledger: Ledger) -> Iterator[Sheet]:
    time = Sheet("The paper's cases", "Mixture 1 in equal shares, to convergence. The nozzle's quarter is counted four "
                 "times. Target: the synthetic solve takes at most half of the run, and the ratio is reached.",
                 "Case | Kn | Sweeps | Seconds | Synthetic share | Core-s | Paper's core-s | Ratio | Wanted")
    memory = Sheet("Memory", "The ranks' peak resident memory, summed, beside the estimate that a run prints.",
                   "Case | Values of f | Estimate, GB | Peak GB | Allowed")
    for case, wanted in GAINS.items():
        theirs, ours = _as_shipped(ledger, case, ledger.runner.ranks)
        core_seconds = theirs.copies * ours.core_seconds
        gain = divide(theirs.core_seconds, core_seconds)
        allowed = allowed_gigabytes(case, ledger.runner.ranks)
        time.add([f"`paper/{case}`", theirs.kn, ours.sweeps, ours.seconds, share(ours.synthetic_share), core_seconds,
                  theirs.core_seconds, gain, wanted], [ours],
                 {"share": ours.synthetic_share <= 0.5, "ratio": gain >= wanted})
        memory.add([f"`paper/{case}`", ours.number("unknowns"), _estimate(ours), ours.gigabytes, allowed], [ours],
                   {"memory": ours.gigabytes <= allowed})
    yield from (time, memory)


def ranks(ledger: Ledger, cases: Sequence[str]) -> Iterator[Sheet]:
    sheet = Sheet("One rank and two", "Speed-ups of a whole solve, of a sweep and of a memory pass. Target: the solve "
                  "gains 1.7, or 90% of what the pass gains.",
                  "Case | One rank, s | Two ranks, s | Solve | Sweep | Pass")
    for case in cases:
        one, two = (_as_shipped(ledger, case, count)[1] for count in (1, 2))
        alone, shared = (kernels.measure(ledger, f"paper/{case}", count) for count in (1, 2))
        gain, limit = divide(one.seconds, two.seconds), divide(alone.memory_pass, shared.memory_pass)
        sheet.add([f"`paper/{case}`", one.seconds, two.seconds, gain, divide(alone.sweep, shared.sweep), limit],
                  [one, two], {"speed-up": gain >= 1.7 or gain >= 0.9 * limit})
    yield sheet


def schemes(ledger: Ledger) -> Iterator[Sheet]:
    race = Race(ledger)
    for kn in ("1", "0.1", "0.01"):
        race.run("channel", "1", kn)
    yield race


def scaling(ledger: Ledger) -> Iterator[Sheet]:
    sheet = Sheet("Ten times the size", "`channel` on one rank, with uniform velocity grids. Target: ten times the "
                  "cells or velocities cost at most 13 times the time; the cells cost at most 11 times the memory, "
                  "and the velocities 1.2 times.",
                  "Run | Cells | Values of f | Sweeps | Seconds | Peak GB | Time ratio | Memory ratio")
    sizes = {"base": ("nx=50,ny=24", "32,24"), "cells": ("nx=160,ny=75", "32,24"),
             "velocities": ("nx=50,ny=24", "96,80")}
    runs = {name: ledger.solve(f"scaling/{name}", f"-case channel -mesh_parameters {mesh} -velocity_rule uniform "
                               f"-velocity_size {grid}", ranks=1) for name, (mesh, grid) in sizes.items()}
    for name, run in runs.items():
        time, memory = divide(run.seconds, runs["base"].seconds), divide(run.gigabytes, runs["base"].gigabytes)
        sheet.add([name if name == "base" else f"10 x {name}", run.number("cells"), run.number("unknowns"), run.sweeps,
                   run.seconds, run.gigabytes, time, memory], [run, runs["base"]],
                  {"time": time <= 13, "memory": memory <= (1.2 if name == "velocities" else 11)})
    yield sheet


def defaults(ledger: Ledger) -> Iterator[Sheet]:
    sheet = Sheet("The shipped cases", "Wall-clock time of the whole command, MPI's start and output included.",
                  "Case | Cells | Values of f | Iterations | Synthetic share | Estimate, GB | Peak GB | Seconds | "
                  "Allowed")
    for case in shipped_cases():
        run = ledger.solve(f"defaults/{case}", f"-case {case} -checkpoint true -estimate_error")
        allowed = DEFAULT_SECONDS[run.run.result.dimension if run.run.result else 3]
        sheet.add([f"`{case}`", run.number("cells"), run.number("unknowns"), run.iterations,
                   share(run.synthetic_share), _estimate(run), run.gigabytes, run.run.wall_seconds, allowed], [run],
                  {"time": run.run.wall_seconds <= allowed})
    yield sheet


def estimates(ledger: Ledger) -> Iterator[Sheet]:
    sheet = Sheet("The estimate of the error", "Wall-clock time of the whole command on one rank, as it comes and with "
                  f"`-estimate_error false`; the best of {ESTIMATE_REPEATS}. Target: their ratio is at most "
                  f"{ESTIMATE_COST}, and {MEDIAN_ESTIMATE_COST} in the median.",
                  "Case | Error | Refinements | Seconds | Without | Ratio")
    runs, costs = [], []
    for case in shipped_cases():
        run, plain = (min((ledger.solve(f"estimates/{case}_{wanted}{turn}", f"-case {case} -estimate_error {wanted}", 1)
                           for turn in range(ESTIMATE_REPEATS)), key=lambda each: each.run.wall_seconds)
                      for wanted in ("true", "false"))
        runs += [run, plain]
        costs.append(divide(run.run.wall_seconds, plain.run.wall_seconds))
        sheet.add([f"`{case}`", percent(run.number("estimate", "error"), ""), run.number("estimate", "refinements"),
                   run.run.wall_seconds, plain.run.wall_seconds, costs[-1]], [run, plain],
                  {"time": costs[-1] <= ESTIMATE_COST})
    median = statistics.median(costs)
    sheet.add(["Median", *[""] * 4, median], runs, {"time": median <= MEDIAN_ESTIMATE_COST})
    yield sheet
