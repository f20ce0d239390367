"""Runs the built programs and reads what they write."""
import csv
import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("GSIS_BUILD", ROOT / "build"))

# UCX's hooks on memory serve fast networks, and would double the time of a small run.
os.environ.setdefault("UCX_MEM_EVENTS", "no")
# So does the search for devices that no test uses.
os.environ.update(UCX_MEM_CUDA_HOOK_MODE="none", HWLOC_COMPONENTS="-linuxio")
# Open MPI would refuse root, and more ranks than cores.
os.environ.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
                  OMPI_MCA_rmaps_base_oversubscribe="1", PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe")


def table(name):
    """The rows of a file of reference figures."""
    with open(ROOT / "tests/reference" / name) as file:
        return list(csv.DictReader(line for line in file if not line.startswith("#")))


def launcher(ranks):
    """The words that start a program on so many ranks. They nap while they wait, since tests run side by side."""
    naps = ["env", f"LD_PRELOAD={BUILD / 'idle.so'}"] if (BUILD / "idle.so").exists() else []
    return [*naps, str(BUILD / "mpiexec"), "-n", str(ranks)] if ranks > 1 else []


def launch(program, *arguments, ranks=1, cwd=None, timeout=600):
    """Runs a program of the build folder; returns the finished process, whatever its status."""
    command = [str(word) for word in (*launcher(ranks), BUILD / program, *arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=timeout, stdin=subprocess.DEVNULL)


def refusal(process):
    """The message of a run that must have refused its input: status 1, a few lines, once, and no traceback."""
    message = re.sub(r"(?s)-{70,}\n.*?-{70,}\n", "", process.stderr)  # Open MPI's remarks on the exit status
    assert process.returncode == 1, process.stdout + process.stderr
    assert message.count("Error:") == 1 and len(message.splitlines()) <= 8, message
    assert "PETSC ERROR" not in message and "MPI_ABORT" not in process.stderr.upper(), process.stderr
    return message


class Result:
    """A result folder."""

    def __init__(self, folder, process):
        self.folder = Path(folder)
        self.process = process
        self.summary = json.loads((self.folder / "summary.json").read_text())
        self.boundaries = self.summary["boundaries"]

    @property
    def line(self):
        return np.genfromtxt(self.folder / "line.csv", delimiter=",", names=True)

    def loads(self, boundary):
        return np.genfromtxt(self.folder / f"loads_{boundary}.csv", delimiter=",", names=True)


def solve(folder, options, *more, ranks=1, status=0, timeout=600, levels=False):
    """Runs gsis with a string of options, then single arguments, and checks its exit status. Unless `levels` is set,
    the run keeps its mesh and starts cold, since it has no coarse levels and so no estimate of its error."""
    plain = [] if levels else ["-estimate_error", "false"]
    process = launch("gsis", *plain, *options.split(), *more, "-output", folder, ranks=ranks, timeout=timeout)
    assert process.returncode == status, process.stdout[-3000:] + process.stderr[-3000:]
    return Result(folder, process)
