"""Runs each C unit test; those named *_mpi.c also on two and three ranks."""
import pytest

from harness import ROOT, launch

NAMES = sorted(path.stem for path in (ROOT / "tests/unit").glob("*.c"))
RUNS = [(name, ranks) for name in NAMES for ranks in ((1, 2, 3) if name.endswith("_mpi") else (1,))]


@pytest.mark.parametrize("name,ranks", RUNS)
def test_unit(name, ranks):
    process = launch(f"unit/{name}", ranks=ranks, cwd=ROOT)
    assert process.returncode == 0, process.stdout + process.stderr
