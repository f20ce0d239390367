"""Screens, peaked sources, Sentman's wall and sticking that varies, against closed forms and test particles."""
import math

import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve

MESHES = ROOT / "tests/meshes"
EFFUSION = 1 / math.sqrt(2 * math.pi)
SCREEN = (f"-mesh {MESHES}/screen.geo -axisymmetric -gas Ar -bc_inlet_type reservoir -bc_outlet_type vacuum "
          "-bc_wall_type wall -bc_screen_type wall")
DISC = "-case plume -gas Ar -kn 1e4 -mesh_parameters size=0.1"
SPHERE = "-case sphere -gas Ar -kn 1e5 -mach 0 -mesh_parameters nx=24,ny=6,extent=1.5"
GAP = (f"-mesh {MESHES}/tilted.geo -mesh_parameters nx=8,ny=4,stretch=1 -bc_inlet_type reservoir "
       "-bc_outlet_type reservoir -bc_top_type reservoir -bc_bottom_type wall")


def drag_coefficient(run, speed):
    return run.boundaries["sphere"]["force"][0] / (math.pi * speed**2 / 2)


def incident_drag(ratio):
    """Of a sphere without collisions, at this speed ratio. Specular reflection adds nothing (Schaaf and Chambre)."""
    return ((2 * ratio**2 + 1) * math.exp(-ratio**2) / (math.sqrt(math.pi) * ratio**3)
            + (4 * ratio**4 + 4 * ratio**2 - 1) * math.erf(ratio) / (2 * ratio**4))


@pytest.mark.parametrize("opacity, exact, doubt", [(0.3, 0.4194, 0.0007), (0, 0.51423, 0.0005)])
def test_a_screen_in_a_pipe(tmp_path, opacity, exact, doubt):
    """The first figure is from a million test particles, and the second is Clausing's for the open pipe."""
    run = solve(tmp_path, f"{SCREEN} -kn 1e4 -bc_screen_opacity {opacity}")
    assert run.summary["passage"]["transmission_probability"] == pytest.approx(exact, abs=doubt)


def test_a_screen_that_keeps_what_it_stops(tmp_path):
    """Between mirrors, only the screen takes molecules out."""
    run = solve(tmp_path, SCREEN.replace("wall_type wall", "wall_type symmetry")
                + " -kn 1e4 -bc_screen_opacity 0.3 -bc_screen_sticking 1")
    flows = [run.boundaries[name]["mass_flow"][0] / (math.pi * EFFUSION) for name in ("screen", "outlet")]
    assert flows == pytest.approx([0.3, 0.7], rel=0.002)


@pytest.mark.parametrize("exponent", [0, 4, 20])
def test_a_peaked_source(tmp_path, exponent):
    run = solve(tmp_path, f"{DISC} -bc_source_cosine_exponent {exponent}")
    plate, sent = run.loads("plate"), EFFUSION * math.pi * 0.02**2
    near = plate[plate["y"] < 0.3]
    exact = sent * (exponent + 1) / (2 * math.pi) * (1 + near["y"]**2)**(-(exponent + 3) / 2)
    assert near["mass_flux_1"] == pytest.approx(exact, rel=0.03)
    assert run.boundaries["source"]["mass_flow"][0] == pytest.approx(-sent, rel=1e-6)


@pytest.mark.parametrize("ratio", [1, 8])
def test_a_specular_sphere(tmp_path, ratio):
    speed = math.sqrt(2) * ratio
    run = solve(tmp_path, f"{SPHERE} -bc_farfield_velocity {speed},0 -bc_sphere_accommodation 0")
    assert drag_coefficient(run, speed) == pytest.approx(incident_drag(ratio), rel=0.005)


def test_sentmans_wall_on_a_sphere(tmp_path):
    """At this speed every arrival has about the energy of the stream, and 5 k T / 2 more."""
    ratio = 8
    speed, leaving = math.sqrt(2) * ratio, 0.1 * (ratio**2 + 2.5) / 2 + 0.9 / 3
    run = solve(tmp_path, f"{SPHERE} -bc_farfield_velocity {speed},0 -bc_sphere_temperature {1 / 3} "
                "-bc_sphere_energy_accommodation 0.9")
    exact = incident_drag(ratio) + 2 * math.sqrt(math.pi * leaving) / (3 * ratio)
    assert drag_coefficient(run, speed) == pytest.approx(exact, rel=0.003)


@pytest.mark.parametrize("method", ["", "-first_flight false"])
def test_sentmans_wall_between_plates(tmp_path, method):
    """The molecules leave the left plate at T = 1 + 0.4 (4 - 1), and each carries 2 T."""
    run = solve(tmp_path, f"-case plates -gas Ar -kn 1e5 -bc_right_temperature 4 {method} "
                "-bc_left_energy_accommodation 0.6")
    flux = 2 * EFFUSION / (1 / math.sqrt(2.2) + 1 / math.sqrt(4))
    assert run.boundaries["left"]["heat"] == pytest.approx(2 * flux * (4 - 2.2), rel=0.002)


@pytest.mark.parametrize("method", ["", "-first_flight false"])
@pytest.mark.parametrize("given", ["formula", "table"])
def test_sticking_that_varies(tmp_path, given, method):
    """A flat wall sees nothing but the openings, whose gas is at rest."""
    (tmp_path / "coat.csv").write_text("x,sticking_He,sticking_Ar\n0,0.1,0.5\n1,0.9,0.5\n")
    sticking = {"formula": "0.1+0.8*x,0.5", "table": tmp_path / "coat.csv"}[given]
    wall = solve(tmp_path / "run", f"{GAP} -gas He,Ar -kn 1e5 -bc_bottom_sticking {sticking} {method}").loads("bottom")
    assert wall["mass_flux_1"] == pytest.approx((0.1 + 0.8 * wall["x"]) * EFFUSION / 2, rel=0.003)
    assert wall["mass_flux_2"] == pytest.approx(np.full(8, 0.5 * math.sqrt(39.948 / 4.0026) * EFFUSION / 2), rel=0.003)


@pytest.mark.parametrize("options, words", [
    (f"{SCREEN} -kn 1e4 -bc_screen_opacity 1.2", ["-bc_screen_opacity", "1.2"]),
    (f"{SCREEN} -kn 1e4 -bc_wall_opacity 0.3", ["-bc_wall_opacity", "no sheet"]),
    (f"{SCREEN} -kn 1e4 -bc_screen_opacity 0.3 -transport fv", ["-bc_screen_opacity", "-transport fv"]),
    (f"{SCREEN} -kn 1e-3 -bc_screen_opacity 0.3", ["-bc_screen_opacity", "thin gas"]),
    (f"{DISC} -bc_source_cosine_exponent 500", ["-bc_source_cosine_exponent", "100"]),
    (f"{DISC} -bc_source_cosine_exponent 4 -bc_source_velocity 1,0", ["-bc_source_cosine_exponent", "velocity"]),
    (f"{DISC} -bc_plate_cosine_exponent 4", ["-bc_plate_cosine_exponent", "-bc_plate_outgassing"]),
    (f"{SPHERE} -bc_sphere_energy_accommodation 0.9 -bc_sphere_normal_accommodation 0.9",
     ["-bc_sphere_energy_accommodation", "-bc_sphere_normal_accommodation"]),
    (f"{GAP} -gas Ar -bc_bottom_sticking 2*x", ["-bc_bottom_sticking"])])
def test_what_cannot_be_served_is_refused(tmp_path, options, words):
    message = refusal(launch("gsis", *options.split(), "-output", tmp_path))
    assert all(word in message for word in words), message
