"""Runs the solver once, or finds that it already has."""
import contextlib
import ctypes
import enum
import fcntl
import json
import math
import re
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..command import InputError, Option, to_number
from ..results import Result
from .inputs import digest, fingerprint
from .plan import Settings, command_words, options_of

CONVERGED, AT_LIMIT, STOPPED, FAILED = "converged", "iteration limit", "stopped early", "failed"
OUT_OF_TIME = "time limit"
STAMP = ".gsis-study.json"
STAMP_VERSION = 1
PR_SET_PDEATHSIG = 1
MOST_RANKS = 1 << 20


class Reuse(enum.Enum):
    NOTHING = enum.auto()
    UNCHANGED = enum.auto()
    ANYTHING = enum.auto()


@dataclass
class Run:
    settings: Settings
    folder: Path
    status: str = FAILED
    result: Result | None = None
    reused: bool = False
    outdated: bool = False  # reused, though its inputs have changed
    message: str = ""
    wall_seconds: float = math.nan

    @property
    def log(self) -> Path:
        return Path(f"{self.folder}.log")

    @cached_property
    def warnings(self) -> list[str]:
        """The solver's, which would otherwise lie unseen in the log."""
        text = self.log.read_text("utf-8", errors="replace") if self.log.is_file() else ""
        return re.findall(r"^(?:Warning|LARGE ERROR|ACCURACY NOT MET): .*", text, re.MULTILINE)

    def __str__(self) -> str:
        if not self.result:
            return f"{self.status}: {self.message}\n    Log: {self.log}"
        summary = self.result.summary
        return (f"{self.status}, {summary['iterations']} iterations, {summary['seconds']['total']:.3g} s"
                + (" (kept, though its inputs have changed)" if self.outdated else " (reused)" if self.reused else ""))


def find_program(programs: Path, *names: str) -> Path:
    for name in names:
        if (programs / name).is_file():
            return programs / name
    raise InputError(f"Cannot find {' or '.join(names)} in {programs}. Run make, or make install, first.")


def complaint(output: str, status: int) -> str:
    """The gist of what a failed program printed."""
    _, found, message = output.partition("Error: ")
    if found:
        return " ".join(message.split())[:400]
    return f"ended by signal {-status}" if status < 0 else f"ended with status {status}"


@contextlib.contextmanager
def exclusive(folder: Path) -> Iterator[int]:
    """Yields a lock for the solver to inherit, so that it lasts while anything of the study may still write."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / ".gsis-study.lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            print(f"Waiting for another study in {folder} to end.", flush=True)
            fcntl.flock(lock, fcntl.LOCK_EX)
        except OSError:
            pass  # Some cluster file systems have no locks.
        yield lock.fileno()


def _end_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, int(signal.SIGTERM))


def _wait(process: subprocess.Popen[bytes], seconds: float | None) -> int:
    """Kills the process after `seconds`. Popen's own timeout polls, which would add up to 50 ms to a measured time."""
    if seconds is None:
        return process.wait()
    timer = threading.Timer(seconds, process.kill)
    timer.start()
    try:
        return process.wait()
    finally:
        timer.cancel()
        timer.join()


def _status_of(result: Result) -> str:
    if result.summary["converged"]:
        return CONVERGED
    option, count = ("ts_max_steps", "steps") if "time" in result.summary else ("max_it", "iterations")
    limit = to_number(result.option(option) or "")
    return AT_LIMIT if limit and result.summary[count] >= limit else STOPPED


def _stamp(folder: Path, inputs: str) -> dict[str, object]:
    """Ties the inputs to the very result that they gave, which a later run in the folder would replace."""
    return {"format_version": STAMP_VERSION, "inputs": inputs, "summary": digest(folder / "summary.json")}


def _finished_inputs(folder: Path) -> str | None:
    """The fingerprint of the finished run that the folder holds, if any."""
    try:
        stamp = json.loads((folder / STAMP).read_bytes())
        return str(stamp["inputs"]) if stamp == _stamp(folder, stamp["inputs"]) else None
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return None


@dataclass
class Runner:
    """`lock` comes from exclusive(). `seconds` limits each run, and is meant for one rank."""

    programs: Path
    ranks: int
    lock: int
    reuse: Reuse = Reuse.UNCHANGED
    seconds: float | None = None

    def run(self, run: Run, options: Sequence[Option], seed: Run | None = None) -> Run:
        """Fills in `run`."""
        inputs = fingerprint(find_program(self.programs, "gsis"), options)
        if seed:
            inputs += digest(seed.folder / "summary.json")
            options = options_of(options, {"seed": str(seed.folder)})
        finished = None if self.reuse is Reuse.NOTHING else _finished_inputs(run.folder)
        run.outdated = self.reuse is Reuse.ANYTHING and finished not in (None, inputs)
        run.reused = run.outdated or finished == inputs
        if not run.reused:
            self.launch(run, options)
        if run.message:
            return run
        try:
            run.result = Result(run.folder)
        except InputError as error:
            run.message = str(error)
            return run
        run.status = _status_of(run.result)
        if not run.reused and run.status != STOPPED:
            (run.folder / STAMP).write_text(json.dumps(_stamp(run.folder, inputs)))
        return run

    def launch(self, run: Run, options: Sequence[Option]) -> None:
        """Leaves the solver's output in run.log, and what went wrong, if anything, in run.message."""
        command = [str(find_program(self.programs, "gsis")), *command_words(options), "-output", str(run.folder)]
        if self.ranks > 1:
            command[:0] = [str(find_program(self.programs, "gsis-mpiexec", "mpiexec")), "-n", str(self.ranks)]
        run.log.parent.mkdir(parents=True, exist_ok=True)
        start = time.monotonic()
        with run.log.open("w", encoding="utf-8", errors="replace") as log:
            print(shlex.join(command), file=log, flush=True)
            with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, pass_fds=[self.lock],
                                  preexec_fn=_end_with_parent) as process:
                try:
                    status = _wait(process, self.seconds)
                except KeyboardInterrupt:
                    process.terminate()
                    raise InputError("Interrupted. The same command takes up the work again.") from None
        run.wall_seconds = time.monotonic() - start
        run.message = "" if status in (0, 2) else complaint(run.log.read_text("utf-8", errors="replace"), status)
        if status == -signal.SIGKILL and self.seconds is not None and run.wall_seconds >= self.seconds:
            run.status, run.message = OUT_OF_TIME, f"ended after {self.seconds:g} s"
