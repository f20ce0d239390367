"""Cold starts converge in dozens of iterations, to the conventional scheme's answer, at second order."""
from math import log2

import pytest

from harness import solve

PLATES = "-case plates -bc_left_temperature 1.25 -bc_right_temperature 0.75 -bc_right_velocity 0,0.05"
SMALL = "-mesh_parameters nx=16,ny=12"


@pytest.mark.parametrize("gas", ["mixture1", "mixture2", "mixture3", "mixture4"])
@pytest.mark.parametrize("kn", [1e-6, 1e-3, 1, 1e4])
def test_plates_at_any_knudsen_number(tmp_path, gas, kn):
    assert solve(tmp_path, f"{PLATES} -gas {gas} -kn {kn}").summary["iterations"] <= 40


@pytest.mark.parametrize("case", ["cavity", "channel"])
@pytest.mark.parametrize("options", [
    "-kn 1e-3 -gas mixture3", "-kn 0.1 -gas mixture4 -mole_fractions 1e-7,0.9999999", "-kn 1e4 -gas mixture2",
    "-kn 1 -mole_fractions 0.9999999,1e-7"])
@pytest.mark.parametrize("triangles", [0, 1])
def test_plane_flows(tmp_path, case, options, triangles):
    assert solve(tmp_path, f"-case {case} {options} {SMALL},triangles={triangles}").summary["iterations"] <= 40


@pytest.mark.parametrize("options", ["-gas mixture4 -kn 10", "-gas H2,Xe -kn 10"])
def test_thermal_diffusion_leaves_a_thin_gas_steady(tmp_path, options):
    """The outlet's corners have steep gradients, at which an unbounded thermal force shakes the heavy gas's T."""
    run = solve(tmp_path, f"-case channel {options} -mesh_parameters nx=40,ny=16,triangles=1")
    assert run.summary["iterations"] <= 25


def test_acceleration_does_not_stall_the_cavity(tmp_path):
    plain, accelerated = (solve(tmp_path / str(depth), f"-case cavity -anderson {depth}").summary["iterations"]
                          for depth in (0, 8))
    assert accelerated <= 1.2 * plain


@pytest.mark.parametrize("gas,steps", [("mixture1", 31), ("mixture2", 46), ("mixture3", 201)])
def test_shocks_beat_the_paper(tmp_path, gas, steps):
    summary = solve(tmp_path, f"-case paper/shock -gas {gas}").summary
    assert summary["iterations"] <= 25 and summary["kinetic_sweeps"] <= steps


@pytest.mark.parametrize("gas,mach", [("mixture1", 1.2), ("mixture1", 8), ("mixture4", 8)])
def test_weak_and_strong_shocks_keep_the_jump_conditions(tmp_path, gas, mach):
    line = solve(tmp_path, f"-case shock -gas {gas} -mach {mach}").line
    assert line["n"][-1] == pytest.approx(4 * mach**2 / (mach**2 + 3), rel=1e-5)
    assert line["p"][-1] == pytest.approx((5 * mach**2 - 1) / 4, rel=1e-5)


@pytest.mark.parametrize("kn", [0.005, 0.002])
def test_a_strong_bow_shock_settles_in_a_dense_gas(tmp_path, kn):
    """Newton's sine-squared law, scaled to the pitot pressure, gives a drag coefficient of 1.17; friction adds some."""
    mach = 7
    run = solve(tmp_path, f"-case cylinder -gas Ar -mach {mach} -kn {kn}")
    assert run.summary["iterations"] <= 30
    assert run.boundaries["cylinder"]["force"][0] / (5 / 6 * mach**2) == pytest.approx(1.17, rel=0.1)


@pytest.mark.parametrize("kn,tolerance", [(1, 1e-6), (0.1, 1.5e-4)])
def test_both_schemes_agree(tmp_path, kn, tolerance):
    gsis, cis = (solve(tmp_path / scheme, f"{PLATES} -kn {kn} -scheme {scheme} -tol 1e-9")
                 for scheme in ("gsis", "cis"))
    assert gsis.boundaries["left"]["force"] == pytest.approx(cis.boundaries["left"]["force"], rel=tolerance)
    assert gsis.boundaries["left"]["heat"] == pytest.approx(cis.boundaries["left"]["heat"], rel=tolerance)
    assert gsis.summary["iterations"] < cis.summary["iterations"]


def test_sweeps_alone_balance_the_mass_of_a_supersonic_stream(tmp_path):
    gsis, cis = (solve(tmp_path / scheme, f"-case cylinder {SMALL} -scheme {scheme} -max_it 400")
                 for scheme in ("gsis", "cis"))
    assert cis.boundaries["cylinder"]["force"] == pytest.approx(gsis.boundaries["cylinder"]["force"], rel=0.01)


def test_second_order_in_space(tmp_path):
    flow = "-case plates -gas Ar -kn 0.02 -bc_left_temperature 2 -bc_right_velocity 0,1 -tol 1e-9 -mesh_parameters"
    heat = [solve(tmp_path / str(nx), f"{flow} nx={nx}").boundaries["left"]["heat"] for nx in (16, 32, 64)]
    assert log2((heat[0] - heat[1]) / (heat[1] - heat[2])) == pytest.approx(2, abs=0.3)


def test_an_unfinished_run_says_so(tmp_path):
    run = solve(tmp_path, f"{PLATES} -max_it 2", status=2)
    assert run.summary["converged"] is False and "NOT CONVERGED" in run.process.stdout


def test_an_iteration_that_is_not_finite_ends_the_run_with_the_state_before(tmp_path):
    run = solve(tmp_path, "-case plates -gas Ar -mesh_parameters nx=8 -acceleration 1e200", status=2)
    assert "not finite" in run.process.stdout and run.summary["iterations"] == 1
    assert run.line["n"] == pytest.approx(1) and run.line["T"] == pytest.approx(1)


def test_a_failing_inner_solve_never_ends_as_converged(tmp_path):
    run = solve(tmp_path, f"{PLATES} -max_it 20 -synthetic_ksp_max_it 0", status=2)
    assert "synthetic solve" in run.process.stdout


@pytest.mark.parametrize("grid,word", [("-velocity_range 2 -velocity_size 24", "narrow"),
                                       ("-velocity_range 16 -velocity_size 14", "coarse")])
def test_a_poor_velocity_grid_is_reported(tmp_path, grid, word):
    process = solve(tmp_path, f"{PLATES} -gas Ar -max_it 2 -velocity_rule uniform {grid}", status=2).process
    assert f"too {word}" in process.stdout + process.stderr


def test_a_species_that_vanishes_upstream_leaves_the_pure_gas(tmp_path):
    """Argon falls by fourteen decades against the helium, so the inlet sees helium alone. The cells resolve its
    layer at the outlet, which holds the helium back."""
    flow = "-case channel -mesh_parameters nx=100,ny=6 -gas He,Ar -bc_inlet_mole_fractions"
    absent, faint = (solve(tmp_path / share, f"{flow} 1,{share}") for share in ("0", "1e-5"))
    helium, argon = absent.boundaries["inlet"]["mass_flow"]
    assert helium == pytest.approx(faint.boundaries["inlet"]["mass_flow"][0], rel=5e-5)
    assert abs(argon) < 1e-5 * abs(helium)


def test_a_heavy_trace_leaves_its_carrier_alone(tmp_path):
    """The trace is hypersonic in its own terms, and its first velocity grid does not hold it."""
    flow = "-case channel -kn 1 -mesh_parameters nx=20,ny=8 -gas"
    mixed = solve(tmp_path / "mixed", f"{flow} mixture3 -mole_fractions 0.9999999,1e-7")
    other = solve(tmp_path / "other", f"{flow} mixture1 -mole_fractions 0.9999999,1e-7")
    light, heavy = mixed.boundaries["outlet"]["mass_flow"]
    assert light == pytest.approx(other.boundaries["outlet"]["mass_flow"][0], rel=1e-5) and heavy > 0


def test_a_heavy_gas_gets_room_for_its_carriers_speed(tmp_path):
    """It hardly collides, so its first grid is that of a gas at rest, and its rare collisions land outside."""
    flow = "-case channel -gas mixture3 -mole_fractions 0.999,0.001 -kn 1.5 -mesh_parameters nx=20,ny=10"
    automatic = solve(tmp_path / "automatic", flow)
    wide = solve(tmp_path / "wide", f"{flow} -velocity_2_rule gauss -velocity_2_range 0.3 -velocity_2_size 48")
    assert automatic.boundaries["outlet"]["mass_flow"] == pytest.approx(wide.boundaries["outlet"]["mass_flow"],
                                                                        rel=0.002)


def test_a_dense_channel_on_fine_triangles(tmp_path):
    """Only viscosity settles the profile at a pressure inlet, and here the Reynolds number is near 1000."""
    flows = [solve(tmp_path / str(triangles), f"-case channel -gas Ar -kn 1e-3 -mesh_parameters triangles={triangles}")
             for triangles in (0, 1)]
    assert flows[1].summary["iterations"] <= 25
    assert flows[1].boundaries["outlet"]["mass_flow"] == pytest.approx(flows[0].boundaries["outlet"]["mass_flow"],
                                                                       rel=0.05)
