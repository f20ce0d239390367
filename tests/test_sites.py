"""Walls with sites, against Langmuir's isotherm and rate equation."""
import math

import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve

BOLTZMANN, DALTON, CHARGE = 1.380649e-23, 1.66053907e-27, 1.602176634e-19
MASS = np.array([28.0134, 18.01528]) * DALTON
PLATES = "-case plates -units si -gas N2,H2O -mole_fractions 0.5,0.5 -mesh_scale 0.01"
VESSEL = (f"-mesh {ROOT}/tests/meshes/vessel.geo -axisymmetric -units si -gas N2,H2O -mole_fractions 0.5,0.5 "
          "-bc_pump_type reservoir -bc_wall_type wall -bc_lid_type wall -velocity_refinement 0.4")


def arrivals(pressure, temperature=300):
    return pressure / np.sqrt(2 * math.pi * MASS * BOLTZMANN * temperature)


@pytest.mark.parametrize("case, wall, pressure, more", [
    (PLATES, "right", 10, ""), (PLATES, "right", 0.1, "-scheme cis"), (VESSEL, "wall", 1e-7, "")])
def test_two_species_compete_for_two_kinds_of_site(tmp_path, case, wall, pressure, more):
    stay = np.array([[1e-3, 1e-2], [2e-2, 1e-3]]) / pressure
    run = solve(tmp_path, f"{case} -pressure {pressure} {more} -bc_{wall}_sites 1e15,3e15/cm2 "
                f"-bc_{wall}_sticking 0.2,0.6 -bc_{wall}_residence_time {','.join(map(str, stay.flat))}")
    ratio = np.array([0.2, 0.6]) * arrivals(pressure / 2) * stay / 4e19
    coverage = np.array([0.25, 0.75]) @ (ratio / (1 + ratio.sum(axis=1, keepdims=True)))
    loads = run.loads(wall)
    for s in range(2):
        assert loads[f"coverage_{s + 1}"] == pytest.approx(coverage[s], rel=1e-3)
        assert np.abs(loads[f"mass_flux_{s + 1}"]).max() < 1e-12 * MASS[s] * arrivals(pressure)[s]


def test_residence_time_follows_the_wall(tmp_path):
    """Without collisions, what strikes the hot plate is what the reservoir sends."""
    run = solve(tmp_path, f"{PLATES} -pressure 1e-6 -bc_left_type reservoir -bc_right_temperature 400 "
                "-bc_right_sites 1e19 -bc_right_sticking 0,1 -bc_right_desorption_energy 1.2eV")
    ratio = arrivals(0.5e-6)[1] * 1e-13 * math.exp(1.2 * CHARGE / (BOLTZMANN * 400)) / 1e19
    assert run.loads("right")["coverage_2"] == pytest.approx(ratio / (1 + ratio), rel=1e-3)
    assert run.loads("right")["coverage_1"] == 0


def test_sites_that_never_release_are_full(tmp_path):
    run = solve(tmp_path, f"{PLATES} -pressure 1 -bc_left_type reservoir -bc_right_sites 1e19 -bc_right_sticking 0,1")
    assert run.loads("right")["coverage_2"] == pytest.approx(1)
    assert run.loads("right")["pressure"] == pytest.approx(1, rel=1e-4)


@pytest.mark.parametrize("more, words", [
    ("-bc_right_residence_time 1", "-bc_right_sites is not"),
    ("-bc_right_sites 1e19", "nothing can take a site"),
    ("-bc_right_sites 1e19 -bc_right_sticking 1 -bc_right_residence_time 1,2,3", "has 3 values"),
    ("-bc_right_sites 1e19 -bc_right_sticking 1 -bc_right_coverage 0.6", "adds up to 1.2"),
    ("-bc_right_sites 1e19 -bc_right_residence_time 1 -bc_right_desorption_energy 1eV", "give one of them")])
def test_refusals(tmp_path, more, words):
    assert words in refusal(launch("gsis", *f"{PLATES} -pressure 1 {more} -output {tmp_path}".split()))
