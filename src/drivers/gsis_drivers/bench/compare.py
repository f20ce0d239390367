"""An earlier build beside the present one. They take turns, so that the machine's load falls on both alike."""
import shlex
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from gsis_tools.command import Arguments, InputError, choose
from ..reproduce.ledger import Ledger, Solution, divide
from ..reproduce.reference import ROOT, paper_runs, shipped_cases
from ..reproduce.sheet import Cell, Sheet, number
from gsis_tools.study.runner import FAILED
from . import earlier

# The speed-ups over 2c60bcc that are wanted: of any row, and of single cases.
LEAST_GAIN = 1 / 1.15
GAINS = {"elbow": 5, "satellite": 2, "coater": 2, "plume": 2}
THIN_CASES, THIN_KN = ("nozzle", "tube", "cylinder"), ("0.3", "1", "10")
# A row is repeated only if both of its runs end within this.
SHORT_SECONDS = 15
REPEATS, MOST_REPEATS = 3, 100


@dataclass(frozen=True)
class Row:
    name: str
    case: str
    options: str = ""
    wanted: float = LEAST_GAIN


def _shipped_rows() -> list[Row]:
    return [*(Row(case, case, wanted=GAINS.get(case, LEAST_GAIN)) for case in shipped_cases()),
            *(Row(f"{case}_kn{kn}", case, f"-kn {kn}") for case in THIN_CASES for kn in THIN_KN)]


def _paper_rows() -> list[Row]:
    """In equal shares. The paper varies the mixture in its first two cases, and Kn in the others."""
    names = {"shock": "mixture{0.mixture}", "channel": "mixture{0.mixture}", "cylinder": "kn{0.kn}",
             "nozzle": "kn{0.kn}"}
    return [Row(f"paper/{case}_{name.format(run)}", f"paper/{case}", run.settings)
            for case, name in names.items() for run in paper_runs(case) if run.ratio == 1]


@dataclass(frozen=True)
class Table:
    title: str
    rows: Callable[[], list[Row]]
    limit: float  # in seconds, of a run of the earlier build
    memory: bool = False


PARTS = {"compare": Table("The shipped cases", _shipped_rows, 120),
         "compare_paper": Table("The paper's cases", _paper_rows, 1800, memory=True)}


def _best(runs: Sequence[Solution]) -> Solution:
    """The quickest, unless one did not converge, which must not go unseen."""
    return min(runs, key=lambda solution: (solution.converged, solution.run.wall_seconds))


def _race(row: Row, present: Ledger, past: Ledger, repeats: int) -> tuple[Solution, Solution]:
    their_case = row.case if earlier.ships(past.runner.programs, row.case) else str(ROOT / f"cases/{row.case}.yaml")
    ours, theirs = [], []
    for turn in range(1, repeats + 1):
        ours.append(present.solve(f"compare/{row.name}/present{turn}", f"-case {row.case} {row.options}", 1))
        theirs.append(past.solve(f"compare/{row.name}/earlier{turn}",
                                 f"-case {shlex.quote(their_case)} {row.options}", 1))
        if not all(last.converged and last.run.wall_seconds <= SHORT_SECONDS for last in (ours[-1], theirs[-1])):
            break
    return _best(ours), _best(theirs)


def _add(sheet: Sheet, row: Row, ours: Solution, theirs: Solution, memory: bool) -> None:
    """Where the earlier build did not converge, its time is a lower bound, and so is the speed-up."""
    timed, bound = theirs.run.status != FAILED, "> " * (not theirs.converged)
    gain = divide(theirs.run.wall_seconds, ours.run.wall_seconds)
    peaks: list[Cell] = [theirs.gigabytes, ours.gigabytes] if memory else []
    fault = "speed-up" if theirs.converged else f"undecided (earlier build: {theirs.run.status})"
    sheet.add([f"`{row.name}`", theirs.sweeps, ours.sweeps, *peaks,
               bound + number(theirs.run.wall_seconds) if timed else "–", ours.run.wall_seconds,
               bound + number(gain) if timed and ours.converged else "–", number(row.wanted, 2)],
              [ours], {fault: timed and gain >= row.wanted})


@dataclass
class Contest:
    against: str | None
    patterns: list[str]
    repeats: int | None
    limit: float | None

    def check(self, parts: Sequence[str]) -> None:
        names = [row.name for part in parts if part in PARTS for row in PARTS[part].rows()]
        if not names and (self.against or self.patterns or self.repeats or self.limit):
            raise InputError(f"-against, -row, -repeats and -limit are for -part {' and '.join(PARTS)}, "
                             f"not {','.join(parts)}.")
        if names and not self.against:
            raise InputError("A comparison needs -against, or with make AGAINST=: a commit, or a built folder.")
        for pattern in self.patterns:
            if not any(fnmatchcase(name, pattern) for name in names):
                choose("-row", pattern, names)

    def tables(self, part: str, ledger: Ledger) -> Iterator[Sheet]:
        assert self.against
        table = PARTS[part]
        limit, repeats = self.limit or table.limit, self.repeats or REPEATS
        past = replace(ledger, runner=replace(ledger.runner, seconds=limit,
                                              programs=earlier.locate(self.against, ledger.runner.programs)))
        sheet = Sheet(f"{table.title} against `{self.against}`",
                      "Wall-clock time of the whole command on one rank, without a checkpoint or an estimate. The two "
                      f"builds take turns, and where both need at most {SHORT_SECONDS} s the best of {repeats} counts. "
                      f"The earlier build is ended after {limit:g} s, and > marks where it had not converged. The "
                      "speed-up is its time over the present one's.",
                      "Row | Earlier sweeps | Sweeps" + " | Earlier peak GB | Peak GB" * table.memory
                      + " | Earlier seconds | Seconds | Speed-up | Wanted")
        for row in table.rows():
            if any(fnmatchcase(row.name, pattern) for pattern in self.patterns or ["*"]):
                _add(sheet, row, *_race(row, ledger, past, repeats), table.memory)
        if sheet.rows:
            yield sheet


def read(arguments: Arguments) -> Contest:
    return Contest(arguments.text("against"), arguments.names("row"), arguments.count("repeats", 1, MOST_REPEATS),
                   arguments.seconds("limit"))
