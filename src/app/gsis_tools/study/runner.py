"""Runs the solver once, or finds that it already has."""
import contextlib
import ctypes
import fcntl
import json
import shlex
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..command import InputError, Option, to_number
from ..results import Result
from .inputs import digest, fingerprint
from .plan import Settings, command_words, folder_name, options_of

CONVERGED, AT_LIMIT, STOPPED, FAILED = "converged", "iteration limit", "stopped early", "failed"
STAMP = ".gsis-study.json"
STAMP_VERSION = 1
PR_SET_PDEATHSIG = 1


@dataclass
class Run:
    settings: Settings
    folder: Path
    status: str = FAILED
    result: Result | None = None
    reused: bool = False
    message: str = ""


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


def _status_of(result: Result) -> str:
    if result.summary["converged"]:
        return CONVERGED
    limit = to_number(result.option("max_it") or "")
    return AT_LIMIT if limit and result.summary["iterations"] >= limit else STOPPED


def _stamp(folder: Path, inputs: str) -> str:
    """Ties the inputs to the very result that they gave, which a later run in the folder would replace."""
    return json.dumps({"format_version": STAMP_VERSION, "inputs": inputs, "summary": digest(folder / "summary.json")})


def _is_finished(folder: Path, inputs: str) -> bool:
    try:
        return (folder / STAMP).read_text(errors="replace") == _stamp(folder, inputs)
    except FileNotFoundError:
        return False


class Runner:
    def __init__(self, programs: Path, fixed: Sequence[Option], ranks: int, folder: Path) -> None:
        self.solver = find_program(programs, "gsis")
        self.launcher = [str(find_program(programs, "gsis-mpiexec", "mpiexec")), "-n", str(ranks)] if ranks > 1 else []
        self.fixed = fixed
        self.folder = folder

    def run(self, settings: Settings, seed: Run | None, lock: int) -> Run:
        run = Run(settings, self.folder / "runs" / folder_name(settings))
        options = options_of(self.fixed, settings)
        inputs = fingerprint(self.solver, options)
        if seed:
            inputs += digest(seed.folder / "summary.json")
            options = options_of(options, {"seed": str(seed.folder)})
        run.reused = _is_finished(run.folder, inputs)
        if not run.reused:
            run.message = self._solve(options, run.folder, lock)
        if run.message:
            return run
        try:
            run.result = Result(run.folder)
        except InputError as error:
            run.message = str(error)
            return run
        run.status = _status_of(run.result)
        if not run.reused and run.status != STOPPED:
            (run.folder / STAMP).write_text(_stamp(run.folder, inputs))
        return run

    def _solve(self, options: Sequence[Option], folder: Path, lock: int) -> str:
        """Returns what went wrong, if anything."""
        command = [*self.launcher, str(self.solver), *command_words(options), "-output", str(folder)]
        path = Path(f"{folder}.log")
        path.parent.mkdir(exist_ok=True)
        with path.open("w", errors="replace") as log:
            print(shlex.join(command), file=log, flush=True)
            with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, pass_fds=[lock],
                                  preexec_fn=_end_with_parent) as process:
                try:
                    status = process.wait()
                except KeyboardInterrupt:
                    process.terminate()
                    raise InputError("Interrupted. The same command resumes the study.") from None
        return "" if status in (0, 2) else complaint(path.read_text(errors="replace"), status)
