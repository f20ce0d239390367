"""The drivers of make reproduce and make bench, at a reduced size."""
import sys

import numpy as np
import pytest
from harness import ROOT, launch

sys.path.insert(0, str(ROOT / "src/app"))
from gsis_tools.reproduce import shock, tubes  # noqa: E402


def drive(program, folder, options):
    process = launch(program, "-small", "-ranks", 1, "-output", folder, *options.split())
    rows = [line.strip("| ").split(" | ") for line in process.stdout.splitlines() if line.startswith("| ")]
    return process, [row for row in rows if row[-1] != "Target"]


def test_rows_are_judged_and_runs_are_kept_only_on_request(tmp_path):
    coarse = "-table shock -mesh_parameters nx=40 -tol 1e-3"
    process, rows = drive("gsis-reproduce", tmp_path, coarse)
    assert process.returncode == 2 and "(reused)" not in process.stderr
    compared = [row for row in rows if len(row) == 8]
    assert len(compared) == 20 and {row[-1] == "met" for row in compared} == {True, False}
    for *_, ours, theirs, _, allowed, verdict in compared:
        assert (abs(float(ours) / float(theirs) - 1) <= float(allowed[:-1]) / 100) == (verdict == "met")
    assert (tmp_path / "shock.md").read_text() in process.stdout and (tmp_path / "shock.png").is_file()

    process, kept = drive("gsis-reproduce", tmp_path, coarse.replace("nx=40", "nx=50") + " -keep")
    assert [row[:-1] for row in kept] == [row[:-1] for row in rows]
    assert all(row[-1].endswith("†") for row in kept)


def test_failed_runs_leave_rows_that_say_so(tmp_path):
    process, rows = drive("gsis-reproduce", tmp_path, "-table shock,cylinder,nozzle,continuum -tol -1")
    assert process.returncode == 1 and "Traceback" not in process.stderr
    assert len(rows) > 50 and {row[-1] for row in rows} == {"**missed**: failed"}


def test_bench_reads_the_solvers_figures(tmp_path):
    process, rows = drive("gsis-bench", tmp_path, "-part kernels,solves -mesh_parameters nx=12,ny=4 -max_it 1")
    assert process.returncode == 2 and len(rows) == 10, process.stderr
    for _, _, f, peak, _, sweep, memory_pass, passes, *_ in rows[:4]:
        assert 0 < float(f) < float(peak)
        assert float(passes) == pytest.approx(float(sweep) / float(memory_pass), rel=0.02)
    for _, f, estimate, peak, *_ in rows[7:]:
        assert 0 < float(f) < min(float(estimate), float(peak))


def test_shock_widths_of_known_profiles():
    x = np.linspace(-60, 60, 6001)
    figures = shock.measure({"x": x, "n_1": 2 + np.tanh((x + 3) / 4), "n_2": 2 + np.tanh(x / 2), "T_2": x, "qx_1": x})
    assert [figures[name] for name in ("width_light", "width_heavy", "lead")] == pytest.approx(
        [4 * np.log(9), 2 * np.log(9), 3], rel=1e-4)


def test_the_sphere_drag_has_its_limits():
    """Epstein's drag when slow, and all of the oncoming momentum when fast."""
    assert tubes.sphere_drag(0.01) == pytest.approx(4 / 3 * np.sqrt(8 * np.pi) * (1 + np.pi / 8) * 0.01, rel=1e-4)
    assert tubes.sphere_drag(1e5) == pytest.approx(np.pi * 1e10, rel=1e-4)
