"""Runs the built programs and reads what they write."""
import json
import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("GSIS_BUILD", ROOT / "build"))


def launch(program, *arguments, ranks=1, cwd=None, timeout=600):
    """Runs a program of the build folder; returns the finished process, whatever its status."""
    launcher = [BUILD / "mpiexec", "-n", ranks] if ranks > 1 else []
    command = [str(word) for word in (*launcher, BUILD / program, *arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, timeout=timeout,
                          stdin=subprocess.DEVNULL)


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


def solve(folder, options, *more, ranks=1, status=0, timeout=600):
    """Runs gsis with a string of options, then single arguments, and checks its exit status."""
    process = launch("gsis", *options.split(), *more, "-output", folder, ranks=ranks, timeout=timeout)
    assert process.returncode == status, process.stdout[-3000:] + process.stderr[-3000:]
    return Result(folder, process)
