"""The figures that a run is for, and the openings that a newcomer picks, against closed forms."""
from math import erf, exp, pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import ROOT, launch, refusal, solve

BOLTZMANN = 1.380649e-23
CLAUSING = 0.19094  # of a round pipe with L/R = 10
CASES = ROOT / "tests/cases"
SLAB = "-case plates -mesh_parameters nx=4 -units si -pressure 1e-6 -mesh_scale 0.01 -bc_left_type reservoir"


def aperture(run, species=0):
    """Volume per area and time."""
    return sqrt(BOLTZMANN * 300 / (2 * pi * run.summary["gas"]["mass"][species]))


def test_pressure_ends_in_a_thin_gas(tmp_path):
    run = solve(tmp_path, "-case", CASES / "pressure_ends_thin.yaml")
    passage = run.summary["passage"]
    assert run.boundaries["right"]["throughput"][0] == approx(1.887e-8, rel=5e-3)
    assert (passage["from"], passage["to"]) == (["left"], ["right"])
    assert passage["transmission_probability"] == approx(CLAUSING, rel=5e-3)
    assert passage["conductance"] == approx(CLAUSING * pi * 1e-4 * aperture(run), rel=5e-3)
    assert f"Conductance from left to right: {passage['conductance']:.5g} m^3/s" in run.process.stdout


def test_air(tmp_path):
    run = solve(tmp_path, "-case", CASES / "common_gases.yaml")
    assert run.boundaries["right"]["throughput"][0] == approx(2.81e-8, rel=5e-3)


def test_zero_pressure_is_a_vacuum(tmp_path):
    zero, vacuum, reservoir = (solve(tmp_path, f"{more} -case", CASES / "zero_pressure_outlet.yaml").boundaries
                               for more in ("", "-bc_right_type vacuum", "-bc_right_type reservoir "
                                            "-bc_right_pressure_ratio 0"))
    assert zero == vacuum == reservoir
    # The finite volumes give 2.0003e-6 on these 320 cells, and both transports tend to 2.033e-6 on finer ones.
    volumes = solve(tmp_path, "-transport fv -case", CASES / "zero_pressure_outlet.yaml").boundaries
    assert volumes["right"]["mass_flow"][0] == approx(2.0003e-6, rel=1e-4)
    assert 2.0003e-6 < zero["right"]["mass_flow"][0] < 2.033e-6


def test_a_jet_into_a_background(tmp_path):
    run = solve(tmp_path, "-case", CASES / "jet_into_background.yaml")
    assert run.summary["kinetic_sweeps"] <= 40 and "not solved" not in run.process.stdout
    assert -run.boundaries["hole"]["mass_flow"][0] == approx(2.36239e-5, rel=0.01)
    assert run.summary["passage"]["to"] == ["side", "end"]


def test_effusion_of_two_species(tmp_path):
    """Each molecule passes, and the jet carries half of the pressure."""
    run = solve(tmp_path, f"{SLAB} -gas He,Ar -mole_fractions 0.75,0.25 -bc_right_type vacuum")
    passage, jet = run.summary["passage"], run.summary["jet"]
    speeds = np.array([aperture(run, 0), aperture(run, 1)])
    assert passage["species_transmission_probability"] == approx([1, 1], rel=1e-3)
    assert passage["species_conductance"] == approx(speeds, rel=1e-3)
    assert passage["conductance"] == approx(speeds @ [0.75, 0.25], rel=1e-3)
    flow = 1e-6 / (BOLTZMANN * 300) * (speeds * run.summary["gas"]["mass"]) @ [0.75, 0.25]
    assert jet["force"] == approx([-0.5e-6, 0, 0], rel=1e-3)
    assert jet["specific_impulse"] == approx(0.5e-6 / flow / 9.80665, rel=1e-3)


def test_thrust_leaves_out_the_pressure_outside_and_what_mirrors_cancel(tmp_path):
    """A mirrored duct without collisions passes half of the difference in pressure."""
    run = solve(tmp_path, "-case channel -mesh_parameters length=1,nx=4,ny=4 -gas Ar -kn 1e6 -bc_walls_type symmetry")
    assert run.summary["jet"]["force"] == approx([-0.25, 0, 0], rel=1e-3)


@pytest.mark.parametrize("options", ["-kn 0.1", "-kn 1e6"], ids=["swept", "chords"])
def test_a_gas_at_rest_strikes_every_boundary_alike(tmp_path, options):
    run = solve(tmp_path, "-case channel -mesh_parameters nx=8,ny=4 -gas He,Ar -mole_fractions 0.75,0.25 "
                          f"-bc_outlet_type symmetry -bc_inlet_type reservoir {options}")
    assert run.summary["volume"] == approx(5)
    flux = np.array([0.75, 0.25]) / np.sqrt(2 * pi * np.array(run.summary["gas"]["mass"]))
    for totals in run.boundaries.values():
        assert totals["pressure"] == approx(1, rel=1e-3)
        for key in ("incident_flux", "incident_flux_least", "incident_flux_most"):
            assert totals[key] == approx(flux, rel=2e-3)


def test_the_incident_flux_is_that_of_the_faces(tmp_path):
    run = solve(tmp_path, "-case gas_lock_axi -mesh_parameters nx=16,ny=4 -ranks_space 2", ranks=2)
    faces, wall = run.loads("wall"), run.boundaries["wall"]
    flux = faces["incident_flux_2"]
    assert [wall[f"incident_flux{which}"][1] for which in ("", "_least", "_most")] == approx(
        [np.average(flux, weights=faces["area"]), flux.min(), flux.max()], rel=1e-8)
    assert wall["pressure"] == approx(np.average(faces["pressure"], weights=faces["area"]), rel=1e-8)
    assert run.summary["volume"] == approx(pi * 0.01**2 * 0.08) and run.summary["unit_of"]["volume"] == "m^3"
    assert "jet" not in run.summary


def test_a_manifold_has_a_conductance_for_each_branch(tmp_path):
    """The walls keep every molecule, so each branch gets the share of the inlet's view that it takes up."""
    (tmp_path / "cross.geo").write_text("""
        x[] = {0, 1, 2, 2, 2, 1, 0, 0}; y[] = {0, 0, 0, 1, 2, 2, 2, 1};
        For k In {0:7}
          Point(k + 1) = {x[k], y[k], 0, 0.5};
        EndFor
        For k In {1:8}
          Line(k) = {k, k % 8 + 1};
        EndFor
        Curve Loop(1) = {1:8}; Plane Surface(1) = {1};
        Physical Curve("a") = {8}; Physical Curve("b") = {3}; Physical Curve("c") = {5};
        Physical Curve("wall") = {1, 2, 4, 6, 7}; Physical Surface("gas") = {1};""")
    run = solve(tmp_path / "out", "-gas Ar -kn 1e6 -bc_wall_type wall -bc_wall_sticking 1 -bc_a_type reservoir "
                "-bc_b_type vacuum -bc_c_type reservoir -bc_c_pressure_ratio 1e-9 -mesh", tmp_path / "cross.geo")
    seen = {"b": sqrt(5) - 2, "c": (sqrt(8) + sqrt(2) - 2 * sqrt(5)) / -2}  # Hottel's crossed strings
    assert run.summary["manifold"]["common"] == ["a"] and not {"jet", "passage"} & run.summary.keys()
    assert run.boundaries["a"]["flow_share"] == approx(-1) and "conductance" not in run.boundaries["a"]
    for name, share in seen.items():
        assert run.boundaries[name]["flow_share"] == approx(share, rel=5e-3)
        assert run.boundaries[name]["conductance"] == approx(share / sqrt(2 * pi), rel=5e-3)


def test_a_stream_that_need_not_pass_the_walls_has_no_transmission(tmp_path):
    run = solve(tmp_path, f"-mesh {ROOT}/meshes/source.geo -mesh_parameters radius=0.3,size=0.3 -axisymmetric -gas Ar "
                          "-kn 1e5 -bc_source_type reservoir -bc_source_velocity 3,0 -bc_cold_type vacuum "
                          "-bc_middle_type symmetry -bc_plate_type wall")
    assert "body" in run.summary and not {"jet", "passage"} & run.summary.keys()


def test_a_pump_without_a_source_has_no_speed(tmp_path):
    run = solve(tmp_path, f"{SLAB} -gas Ar -bc_left_type wall -bc_right_type pump -bc_right_pumping_speed 0.1",
                levels=True)
    assert "no source" in run.process.stderr and "effective_speed" not in run.boundaries["right"]


def test_effective_speed_of_a_pump_behind_a_pipe(tmp_path):
    """Oatley's series law: the pipe returns what the pump does not capture."""
    run = solve(tmp_path, "-gas Ar -bc_right_type pump -bc_right_litres_per_second 5 -case",
                CASES / "common_gases.yaml")
    mouth = pi * 1e-4 * aperture(run)
    assert 1 / run.boundaries["right"]["effective_speed"] == approx(1 / 5e-3 + (1 / CLAUSING - 1) / mouth, rel=0.015)
    assert "Effective speed of right at left" in run.process.stdout


def test_effective_speed_in_a_fed_vessel(tmp_path):
    run = solve(tmp_path, f"{SLAB} -gas Ar -bc_left_type mass_flow -bc_left_mass_flow 1e-13 -bc_right_type pump "
                          "-bc_right_pumping_speed 0.1")
    assert run.boundaries["right"]["effective_speed"] == approx(0.1, rel=2e-3)


def test_drag_of_a_sphere(tmp_path):
    run = solve(tmp_path, "-case sphere -gas Ar -kn 1e6 -mach 2 -mesh_parameters nx=32,ny=12")
    s = 2 * sqrt(5 / 6)
    exact = ((2 * s * s + 1) * exp(-s * s) / (sqrt(pi) * s**3) + (4 * s**4 + 4 * s * s - 1) * erf(s) / (2 * s**4)
             + 2 * sqrt(pi) / (3 * s))
    assert run.summary["body"]["drag_coefficient"] == approx(exact, rel=0.01)
    assert run.summary["body"]["reference_area"] == approx(pi, rel=1e-6)
    assert run.boundaries["sphere"]["lift_coefficient"] == 0


def test_lift_and_torque_of_a_plate_at_incidence(tmp_path):
    """One side of a plate, without collisions, in a stream that meets it at 30 degrees. Lift points into the plate."""
    speed, sine, cosine = 2, 0.5, sqrt(0.75)
    run = solve(tmp_path, "-case cavity -mesh_parameters nx=4,ny=4 -gas Ar -kn 1e6 -mach 0 -bc_walls_type reservoir "
                          f"-bc_walls_velocity {speed * cosine},{speed * sine} -reference_area 1 -bc_lid_centre 0.25,2")
    s = speed * sine / sqrt(2)
    flux = (exp(-s * s) + sqrt(pi) * s * (1 + erf(s))) / sqrt(2 * pi)
    pressure = s * exp(-s * s) / sqrt(pi) + (0.5 + s * s) * (1 + erf(s)) + flux * sqrt(pi / 2)
    shear = flux * speed * cosine
    body = run.summary["body"]
    assert body["drag_coefficient"] == approx((shear * cosine + (pressure - 1) * sine) / 2, rel=2e-3)
    assert body["lift_coefficient"] == approx(((pressure - 1) * cosine - shear * sine) / 2, rel=2e-3)
    assert run.boundaries["lid"]["torque"] == approx([0, 0, 0.25 * pressure + shear], rel=2e-3)


def test_torque_of_a_rotor_without_collisions(tmp_path):
    run = solve(tmp_path, "-units si -mesh_scale 0.01 -gas Ar -pressure 1e-3 -bc_housing_type wall -bc_rotor_type wall "
                          "-bc_rotor_angular_velocity 1000 -mesh", ROOT / "tests/meshes/spinning_rotor.geo")
    assert run.boundaries["rotor"]["torque"] == approx([0, 0, -1.003e-8], rel=0.01)
    assert run.boundaries["housing"]["torque"][2] == approx(1.003e-8, rel=0.01)
    assert "Torque on rotor" in run.process.stdout


@pytest.mark.parametrize("wall", ["rotor", "housing"])
def test_torque_of_a_dense_couette_flow(tmp_path, wall):
    """4 pi mu omega a^2 b^2 / (b^2 - a^2), whose work all ends as heat."""
    run = solve(tmp_path, f"-case rotor -pressure 1e4 -bc_rotor_angular_velocity 0 -bc_{wall}_angular_velocity 100")
    exact = 4 * pi * run.summary["gas"]["viscosity"] * 100 * 1e-4 * 4 / 3 * (1 if wall == "housing" else -1)
    assert [run.boundaries[name]["torque"][2] for name in ("rotor", "housing")] == approx([exact, -exact], rel=0.01)
    assert sum(totals["heat"] for totals in run.boundaries.values()) == approx(100 * abs(exact), rel=0.01)


@pytest.mark.parametrize("options, words", [
    ("-case rotor -bc_rotor_centre 5mm,0", ["round about its axis", "-bc_rotor_centre"]),
    ("-case rotor -bc_rotor_angular_velocity 1,0,0", ["only turn about z"]),
    ("-case sphere -bc_sphere_angular_velocity 1,0,0", ["no swirl"]),
    ("-case rotor -bc_rotor_adiabatic -bc_housing_adiabatic", ["-bc_rotor_angular_velocity", "cools"]),
])
def test_refusals(options, words):
    message = refusal(launch("gsis", *options.split(), "-check", "-mesh_parameters", "nx=16,ny=2"))
    assert all(word in message for word in words), message
