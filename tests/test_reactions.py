"""Reactions at walls, against Clausing's equation, sticky walls and the balances of a thin gas."""
import math

import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve

BOLTZMANN, DALTON = 1.380649e-23, 1.66053907e-27
PLATES = "-case plates -gas H,H2"
VESSEL = (f"-mesh {ROOT}/tests/meshes/vessel.geo -axisymmetric -gas H,H2 -mole_fractions 0.5,0.5 "
          "-bc_pump_type wall -bc_wall_type wall -bc_lid_type wall -velocity_refinement 0.4")


def test_recombining_pipe(tmp_path):
    """Clausing's equation with a sticking of 0.7 gives 1.1435e-3 for L/R = 30."""
    run = solve(tmp_path, "-case tube -mesh_parameters length=30,vessel=0,ny=4 -velocity_refinement 0.4 -gas H,H2 "
                "-mole_fractions 1,0 -kn 1e8 -bc_wall_reactions 2H->H2:0.7")
    arriving = math.pi / math.sqrt(2 * math.pi)
    assert run.boundaries["outlet"]["mass_flow"][0] / arriving == pytest.approx(1.1435e-3, rel=0.02)
    wall = run.loads("wall")
    assert wall["mass_flux_2"] == pytest.approx(-wall["mass_flux_1"], rel=1e-9, abs=0)


@pytest.mark.parametrize("more", ["-kn 0.01", "-kn 1 -scheme cis", "-kn 0.3 -bc_right_accommodation 0.5",
                                  "-kn 0.3 -bc_right_normal_accommodation 0.5"])
def test_trace_of_atoms_is_lost_as_to_a_sticky_wall(tmp_path, more):
    options = f"{PLATES} -mole_fractions 1e-4,0.9999 -bc_left_type reservoir {more}"
    flows = solve(tmp_path / "a", f"{options} -bc_right_reactions 2H->H2:0.4").boundaries
    sticky = solve(tmp_path / "b", f"{options} -bc_right_sticking 0.4,0").boundaries
    assert flows["right"]["mass_flow"][0] == pytest.approx(sticky["right"]["mass_flow"][0], rel=1e-3)
    assert flows["left"]["mass_flow"][1] == pytest.approx(flows["right"]["mass_flow"][0], rel=1e-2)


@pytest.mark.parametrize("kn", [1e-3, 0.1])
def test_pure_atoms_recombine_in_a_dense_gas(tmp_path, kn):
    run = solve(tmp_path, f"{PLATES} -mole_fractions 1,0 -kn {kn} -bc_left_type reservoir -bc_right_reactions 2H->H2:1")
    atoms, molecules = run.boundaries["left"]["mass_flow"]
    assert molecules == pytest.approx(-atoms, rel=1e-4)
    assert 0 < molecules < 1 / math.sqrt(2 * math.pi)


@pytest.mark.parametrize("kn, ranks", [(1, 1), (1e6, 1), (1e6, 2)])
def test_closed_vessel_keeps_its_atoms(tmp_path, kn, ranks):
    run = solve(tmp_path, f"{VESSEL} -kn {kn} -bc_lid_reactions 2H->H2:0.1", ranks=ranks)
    assert run.loads("wall")["pressure"] == pytest.approx(0.75, rel=2e-3)


@pytest.mark.parametrize("kn", [1, 1e6])
def test_two_reactions_balance(tmp_path, kn):
    """Each face splits as many molecules as it makes: 0.2 J_1 = 2 0.1 J_2, so n_2 = sqrt(2) n_1 at a mass of 1.5."""
    run = solve(tmp_path, f"{VESSEL} -kn {kn}", "-bc_wall_reactions", "2 H -> H2: 0.2, H2 -> 2 H: 0.1")
    atoms = 1.5 / (1 + 2 * math.sqrt(2))
    assert run.loads("lid")["pressure"] == pytest.approx(atoms * (1 + math.sqrt(2)), rel=2e-3)
    assert run.loads("lid")["incident_flux_1"] == pytest.approx(atoms / math.sqrt(2 * math.pi), rel=2e-3)


def test_film_grows_by_the_missing_mass(tmp_path):
    run = solve(tmp_path, "-case plates -units si -gas CH4,H2 -mole_fractions 1,0 -pressure 1e-8 "
                "-bc_left_type reservoir -bc_right_reactions CH4->2H2:0.1 -bc_right_film_density 2g/cm3")
    arriving = 1e-8 / math.sqrt(2 * math.pi * 16.04246 * DALTON * BOLTZMANN * 300)
    wall = run.loads("right")
    assert wall["growth_rate"] == pytest.approx(0.1 * arriving * 12.0107 * DALTON / 2000, rel=1e-3, abs=0)
    assert np.sum(run.boundaries["left"]["mass_flow"]) == pytest.approx(-2000 * wall["growth_rate"], rel=1e-4, abs=0)


@pytest.mark.parametrize("more, words", [
    ("-bc_right_reactions H->H2:0.1", "2 times the mass"),
    ("-bc_right_reactions 2O->O2:0.1", "'2O' is not one of the species in -gas, which are H, H2"),
    ("-bc_right_reactions 2H->H2", "its probability"),
    ("-bc_right_reactions 2H->H2:1.5", "1.5"),
    ("-bc_right_reactions H+H2->3H:1", "one reactant"),
    ("-bc_right_reactions 2H->H2:0.6 -bc_right_sticking 0.5", "add up to 1.1"),
    ("-bc_right_reactions 2H->H2:0.6 -bc_right_film_density 1", "nothing stays"),
    ("-bc_right_reactions 2H->H2:0.6 -bc_left_outgassing 1,0", "turns into H2, which cannot leave")])
def test_refusals(tmp_path, more, words):
    assert words in refusal(launch("gsis", *f"{PLATES} {more} -output {tmp_path}".split()))
