"""What some safeguards do for the answer, and the table of them all; see docs/safeguards.md."""
import re
from math import sqrt

import h5py
import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve


def test_the_velocity_grid_grows_with_a_jet_that_cools(tmp_path):
    """The Navier-Stokes start does not show how cold the jet gets."""
    run = solve(tmp_path, "-case tube -gas Ar -kn 0.3 -bc_wall_temperature 2.3 -velocity_refinement 0.7 "
                          "-mesh_parameters length=5,ny=4,triangles=1")
    assert "too coarse" not in run.process.stderr


def test_a_small_body_in_a_vast_domain_is_converged(tmp_path):
    """The cells that matter have next to none of the volume."""
    flow = "-case sphere -gas Ar -kn 2 -mach 1 -mesh_parameters nx=12,ny=12,extent=300,stretch=300 -tol"
    loose, tight = (solve(tmp_path / tol, flow, tol).boundaries["sphere"]["force"][0] for tol in ("1e-4", "1e-8"))
    assert loose == pytest.approx(tight, rel=1e-4)


def test_a_pressure_inlet_chokes_and_delivers_its_composition(tmp_path):
    """The gas leaves into vacuum, and the heavy species enters at many times its own speed of sound."""
    run = solve(tmp_path, "-case plates -gas mixture2 -mole_fractions 0.99,0.01 -kn 0.01 -bc_left_type pressure "
                          "-bc_right_type vacuum -mesh_parameters nx=16")
    light, heavy = run.boundaries["right"]["mass_flow"]
    assert light + heavy < sqrt(5 / 3 * (0.99 + 0.01 * 100))  # the density times the speed of sound
    assert heavy / 100 / light == pytest.approx(0.01 / 0.99, rel=0.1)


def test_slow_sweeps_go_on_until_the_mass_balances(tmp_path):
    run = solve(tmp_path, "-case plates -gas Ar -kn 0.003 -bc_left_type reservoir -bc_right_type reservoir "
                          "-bc_right_pressure 0.5 -scheme cis -tol 1e-3 -max_it 2000 -mesh_parameters nx=16")
    assert -run.boundaries["left"]["mass_flow"][0] == pytest.approx(run.boundaries["right"]["mass_flow"][0], rel=0.015)


def test_f_stays_positive_in_a_shadow(tmp_path):
    solve(tmp_path, "-case cylinder -gas Ar -kn 100 -mach 5 -bc_cylinder_sticking 1 -keep_distribution "
                    "-mesh_parameters nx=8,ny=6 -probe_line 1.01,0.1,5,0.1")
    with h5py.File(tmp_path / "distribution.h5") as file:
        assert file["species_1/f"][:].min() >= 0


@pytest.mark.parametrize("options,acting", [
    ("-case cavity -gas Ar -kn 0.1 -mach 0.01 -mesh_parameters nx=8,ny=8", set()),
    ("-case cylinder -gas Ar -kn 0.002 -mach 5 -mesh_parameters nx=12,ny=12", {"first_order", "target_slope"}),
    ("-case cylinder -gas Ar -kn 300 -mach 15 -first_flight false -mesh_parameters nx=8,ny=6", {"held_state"}),
], ids=["slow flow", "bow shock", "empty wake"])
def test_the_summary_counts_where_safeguards_act(tmp_path, options, acting):
    counted = {name for name, cells in solve(tmp_path, options).summary["bounded_cells"].items() if np.any(cells)}
    assert acting <= counted and bool(acting) == bool(counted)


def test_the_table_of_safeguards_keeps_in_step():
    """The driver refuses a tuning number that does not exist. Each safeguard has its row in the docs."""
    process = launch("gsis-ablation", "-list")
    assert (process.returncode, process.stderr) == (0, "")
    page, switches = (ROOT / "docs/safeguards.md").read_text(), process.stdout.splitlines()
    rows = re.findall(r"(?m)^\| [^|`]+ \| `([A-Z_]+)` \|", page)
    assert sorted(rows) == sorted(s.partition("=")[0] for s in switches)
    assert "MOST_SHIFT" in refusal(launch("gsis-ablation", "-only", "MOST_SHIFTS"))
