"""Named runs of the solver, and pictures of them, in one folder."""
import contextlib
import math
import shlex
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from gsis_tools.command import Arguments, InputError, Option
from gsis_tools.plot import main as plot
from gsis_tools.results import Columns
from gsis_tools.study.plan import overridden
from gsis_tools.study.runner import CONVERGED, OUT_OF_TIME, Reuse, Run, Runner


class Solution:
    """Reads a run's figures. Those of a failed run are nan, so that its row can still be printed."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.converged = run.status == CONVERGED
        self.iterations = self.number("iterations")
        self.sweeps = self.number("kinetic_sweeps")
        self.seconds = self.number("seconds", "total")
        self.core_seconds = self.seconds * self.number("ranks", "total")
        self.synthetic_share = divide(self.number("seconds", "synthetic"), self.seconds)
        self.gigabytes = 1e-9 * self.number("peak_memory_bytes")

    def number(self, *path: str | int) -> float:
        value: Any = self.run.result.summary if self.run.result else None
        for key in path:
            value = None if value is None else value[key]
        return math.nan if value is None else float(value)

    def total(self, boundary: str, *path: str | int) -> float:
        return self.number("boundaries", boundary, *path)

    def imbalance(self) -> float:
        """The larger of the two species' relative differences between inflow and outflow."""
        return max(abs(error(-self.total("inlet", "mass_flow", s), self.total("outlet", "mass_flow", s)))
                   for s in (0, 1))

    def line(self) -> Columns | None:
        return self.run.result.line() if self.run.result else None


def divide(value: float, by: float) -> float:
    return value / by if by else math.nan


def error(value: float, reference: float) -> float:
    return divide(value, reference) - 1


@dataclass
class Ledger:
    runner: Runner
    folder: Path
    extra: list[Option]
    small: bool
    failures: list[str] = field(default_factory=list)
    _solved: dict[str, Solution] = field(default_factory=dict)
    _printed: dict[str, str] = field(default_factory=dict)

    def _options(self, text: str) -> list[Option]:
        """Unless it asks for an estimate, a run starts cold and keeps its mesh, as those of the paper do."""
        words = shlex.split(text.replace("-case paper/", "-case ") if self.small else text)
        plain = [] if "-estimate_error" in words else ["-estimate_error", "false"]
        ours = Arguments(["-checkpoint", "false", *plain, *words]).options
        return overridden(ours, self.extra)

    def _begin(self, name: str, ranks: int | None) -> tuple[Runner, Run]:
        print(name, end=": ", file=sys.stderr, flush=True)
        return replace(self.runner, ranks=ranks or self.runner.ranks), Run({}, self.folder / "runs" / name)

    def solve(self, name: str, options: str, ranks: int | None = None, seed: Solution | None = None) -> Solution:
        """A name stands for one run, which several tables may share."""
        if name not in self._solved:
            runner, run = self._begin(name, ranks)
            start = seed.run if seed and seed.converged else None
            runner.run(run, self._options(options), start)
            if run.outdated and run.status != CONVERGED and "-scheme cis" not in options:
                replace(runner, reuse=Reuse.NOTHING).run(run := Run({}, run.folder), self._options(options), start)
            print(run, *run.warnings, sep="\n    ", file=sys.stderr, flush=True)
            self.failures += [name] * (not run.result and run.status != OUT_OF_TIME)
            self._solved[name] = Solution(run)
        return self._solved[name]

    def output(self, name: str, options: str, ranks: int) -> str:
        """What the solver prints for options that give no result folder."""
        if name in self._printed:
            return self._printed[name]
        runner, run = self._begin(name, ranks)
        runner.launch(run, self._options(options))
        print(run if run.message else f"{run.wall_seconds:.3g} s", file=sys.stderr, flush=True)
        self.failures += [name] * bool(run.message)
        self._printed[name] = run.log.read_text(errors="replace")
        return self._printed[name]

    def tool(self, name: str, main: Callable[[Arguments, Path], int], words: Sequence[str]) -> None:
        try:
            with contextlib.redirect_stdout(sys.stderr):
                main(Arguments(words), self.runner.programs)
        except InputError as problem:
            print(f"{name}: failed: {problem}", file=sys.stderr)
            self.failures.append(name)

    def picture(self, name: str, solutions: dict[str, Solution], options: str) -> None:
        """Draws those of the labelled runs that left a result, with gsis-plot's options."""
        folders = {label: str(solution.run.folder) for label, solution in solutions.items() if solution.run.result}
        path = self.folder / f"{name}.png"
        path.unlink(missing_ok=True)
        if folders:
            self.tool(path.name, plot.main,
                      [*folders.values(), "-labels", *folders, "-output", str(path), *shlex.split(options)])
