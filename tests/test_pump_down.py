"""Slow flows in time, with surfaces and along chords, against a vessel's lumped equations and Clausing's."""
import math

import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve, table

MESHES = ROOT / "tests/meshes"
THERMAL = 1.380649e-23 * 300
VOLUME, WALL = 7 * math.pi, (15 - 0.25**2) * math.pi
VESSEL = (f"-mesh {MESHES}/vessel.geo -mesh_parameters size=1 -axisymmetric -units si -gas N2 -velocity_refinement 0.4 "
          "-bc_wall_type wall -bc_lid_type wall")
PUMPED = f"{VESSEL} -bc_pump_type pump"
SCREEN = (f"-mesh {MESHES}/screen.geo -axisymmetric -gas Ar -kn 1e6 -bc_inlet_type reservoir -bc_outlet_type vacuum "
          "-bc_wall_type wall -bc_screen_type wall -velocity_refinement 0.4")
SPEED = math.sqrt(THERMAL / (2 * math.pi * 28.0134 * 1.66053907e-27))  # arrivals over density


def series(run):
    return np.genfromtxt(run.folder / "series.csv", delimiter=",", names=True)


def transports(run):
    """As the log names them, without repeats."""
    names = [line.split()[0] for line in run.process.stdout.splitlines() if line.startswith(("Chords", "Velocity"))]
    return [name for k, name in enumerate(names) if not k or name != names[k - 1]]


def test_time_constant_from_sweeps_to_chords(tmp_path):
    """The steady vessel has an effective speed of 1.9955 m3/s."""
    run = solve(tmp_path, f"{PUMPED} -pressure 1e-2 -bc_pump_pumping_speed 2 -ts_max_time 50")
    rows = series(run)
    assert transports(run) == ["Velocity", "Chords"]
    late = rows[rows["t"] > 1]
    assert -late["t"] / np.log(late["p"] / 1e-2) == pytest.approx(VOLUME / 1.9955, rel=0.01)


@pytest.mark.parametrize("ranks", [1, 2])
def test_adsorbing_vessel(tmp_path, ranks):
    """Sites that stay in balance hold K n / (1 + K n), and d/dt (V n + A sites theta) = -S n has a closed integral."""
    sites, stay, speed, start = 1e16, 0.1, 0.01, 1e-5 / THERMAL
    run = solve(tmp_path, f"{PUMPED} -pressure 1e-5 -bc_pump_pumping_speed {speed} -bc_wall_sites {sites} "
                f"-bc_wall_sticking 0.5 -bc_wall_residence_time {stay} -ts_max_time 3e5", ranks=ranks)
    rows = series(run)
    n, k = rows["p"] / THERMAL, 0.5 * SPEED * stay / sites

    def integral(n):
        return VOLUME * np.log(n) + WALL * sites * k * (np.log(k * n / (1 + k * n)) + 1 / (1 + k * n))

    slope = VOLUME + WALL * sites * k / (1 + k * n) ** 2
    assert n[-1] < 1e-4 * start
    assert np.abs((integral(start) - integral(n) - speed * rows["t"]) / slope).max() < 0.02


@pytest.mark.parametrize("pressure", [1e-7, 1])
def test_bake_out_of_a_closed_vessel_keeps_its_gas(tmp_path, pressure):
    sites = pressure * 1e21
    run = solve(tmp_path, f"{VESSEL} -bc_pump_type wall -pressure {pressure} -bc_wall_sites {sites} "
                "-bc_wall_sticking 1 -bc_wall_desorption_energy 0.8eV -bc_wall_coverage 0.9 "
                "-bc_wall_temperature 300+t/10 -ts_max_time 1000")
    rows, wall = series(run), run.loads("wall")
    released = sites * np.sum(wall["area"] * (0.9 - wall["coverage_1"]))
    assert released > 0.1 * pressure / THERMAL * VOLUME
    gained = rows["mass"][-1] / rows["mass"][0] - 1
    assert gained == pytest.approx(released / (pressure / THERMAL * VOLUME), rel=1e-5)


@pytest.mark.parametrize("row, start", [*zip(table("coverage.csv"), (0, 1))], ids=("empty", "full"))
def test_coverage_of_a_hole(tmp_path, row, start):
    """A million sites per area make the dose last far longer than a flight, and hold far more than the hole does."""
    run = solve(tmp_path, f"-mesh {MESHES}/via.geo -mesh_parameters depth=40,nx=100,ny=2 -axisymmetric -gas Ar -kn 1e8 "
                f"-velocity_refinement 0.4 -bc_mouth_type reservoir -initial_pressure {start} "
                f"-ts_max_time {float(row['dose']) * 1e6 * math.sqrt(2 * math.pi)} "
                + " ".join(f"-bc_{name}_type wall -bc_{name}_sticking 0.05 -bc_{name}_sites 1e6"
                           for name in ("side", "bottom")))
    side, bottom = np.sort(run.loads("side"), order="x"), run.loads("bottom")
    found = [*side["coverage_1"].reshape(5, -1).mean(axis=1), np.average(bottom["coverage_1"], weights=bottom["area"])]
    assert found == pytest.approx([float(row[column]) for column in (*"12345", "bottom")], abs=0.02)


@pytest.mark.parametrize("ranks", [1, 2])
def test_venting_returns_to_sweeps(tmp_path, ranks):
    run = solve(tmp_path, f"{PUMPED} -pressure 1e-6 -bc_pump_pumping_speed 2*(t<20) -bc_lid_type mass_flow "
                "-bc_lid_mass_flow 1e-7*(t>30) -ts_max_time 40", ranks=ranks)
    rows = series(run)
    assert transports(run) == ["Chords", "Velocity"]
    assert np.ptp(rows["mass"][(rows["t"] >= 20) & (rows["t"] <= 30)]) < 1e-9 * rows["mass"][0]
    assert rows["mass"][-1] - rows["mass"][rows["t"] == 30] == pytest.approx(1e-6, rel=1e-5)


def test_pump_curve(tmp_path):
    """V dp/dt = -S p / (1 + p / p_1) gives S t / V = ln (p_0 / p) + (p_0 - p) / p_1."""
    rows = series(solve(tmp_path, f"{PUMPED} -pressure 1e-6 -bc_pump_pumping_speed 0.1/(1+p/1e-7) -ts_max_time 3000"))
    assert np.log(1e-6 / rows["p"]) + (1e-6 - rows["p"]) / 1e-7 == pytest.approx(0.1 * rows["t"] / VOLUME, abs=0.01)


@pytest.mark.parametrize("pressure", [1e-7, 1e-2])
def test_self_limiting_film(tmp_path, pressure):
    """A closed vessel has twice the methane that its wall has sites, and each site gets one atom of carbon."""
    sites = pressure / THERMAL * VOLUME / WALL / 2
    run = solve(tmp_path, f"{VESSEL} -bc_pump_type wall -gas CH4,H2 -mole_fractions 1,0 -pressure {pressure} "
                f"-bc_wall_sites {sites} -bc_wall_reactions CH4->2H2:1e-4 -bc_wall_film_density 2000 "
                "-ts_max_time 400")
    rows, wall = series(run), run.loads("wall")
    assert wall["coverage_1"] == pytest.approx(1, abs=2e-3)
    assert wall["film_thickness"] == pytest.approx(sites * 12.0107 * 1.66053907e-27 / 2000, rel=2e-3, abs=0)
    assert [rows["p_1"][-1], rows["p_2"][-1]] == pytest.approx([pressure / 2, pressure], rel=3e-3)
    film = np.sum(wall["area"] * wall["deposit_1"])
    assert rows["mass"][-1] + film == pytest.approx(rows["mass"][0], rel=1e-5, abs=0)


def test_a_reaction_that_is_switched_on(tmp_path):
    """The lid, of area pi, takes a share of the atoms that strike it."""
    rows = series(solve(tmp_path, f"{VESSEL} -bc_pump_type wall -gas N,N2 -mole_fractions 1,0 -pressure 1e-7 "
                        "-bc_lid_reactions 2N->N2:1e-3*(t>50) -ts_max_time 150"))
    left = np.exp(-1e-3 * math.pi * SPEED * math.sqrt(2) / VOLUME * np.maximum(rows["t"] - 50, 0))
    assert rows["p_1"] / 1e-7 == pytest.approx(left, rel=0.005)
    assert rows["mass"] == pytest.approx(rows["mass"][0], rel=1e-6, abs=0)


def test_a_sheet_opens_as_a_valve(tmp_path):
    """The open pipe then passes Clausing's 0.51423."""
    rows = series(solve(tmp_path, f"{SCREEN} -bc_screen_opacity t<1e4 -initial_pressure 0 -ts_max_time 2e4"))
    passing = rows["outlet_mass_flow"] / math.sqrt(math.pi / 2)
    assert passing[rows["t"] <= 1e4].max() < 1e-6
    assert passing[-1] == pytest.approx(0.51423, rel=0.005)


def test_a_sheet_that_opens_slowly(tmp_path):
    """Test particles give 0.4194 for the last opacity."""
    rows = series(solve(tmp_path, f"{SCREEN} -bc_screen_opacity 0.6-0.3*t/1e4 -ts_max_time 1e4"))
    assert rows["outlet_mass_flow"][-1] / math.sqrt(math.pi / 2) == pytest.approx(0.4194, rel=0.01)
    assert len(rows) < 150


def test_a_gas_that_becomes_too_dense_for_a_screen(tmp_path):
    run = solve(tmp_path, f"{SCREEN} -bc_screen_opacity 0.5 -bc_inlet_pressure 1+1e9*(t>5e3) -ts_max_time 1e4",
                status=2)
    assert "needs a thin gas" in run.process.stderr
    assert series(run)["t"][-1] == pytest.approx(5e3)


@pytest.mark.parametrize("kn, more", [(150, ""), (10, "-ts_rtol 1e-2")])
def test_chords_with_collisions_end_at_the_steady_flow(tmp_path, kn, more):
    options = (f"-mesh {MESHES}/via.geo -mesh_parameters depth=3,nx=6,ny=2 -axisymmetric -gas Ar -kn {kn} "
               "-first_flight true -velocity_refinement 0.2 -bc_mouth_type reservoir -bc_side_type wall "
               "-bc_bottom_type wall -bc_bottom_sticking 0.5")
    steady, run = solve(tmp_path / "a", options), solve(tmp_path / "b", f"{options} -ts_max_time 1e3 {more}")
    assert "with collisions" in run.process.stdout
    assert run.boundaries["bottom"]["mass_flow"] == pytest.approx(steady.boundaries["bottom"]["mass_flow"], rel=2e-3)


@pytest.mark.parametrize("more, words", [
    ("-bc_pump_pumping_speed t", "molecular limit"),
    ("-bc_pump_capture 1 -bc_wall_sticking 1 -bc_wall_sites 1e19*(1+t)", "-bc_wall_sites depends on t"),
    ("-bc_pump_capture 1 -bc_wall_normal_accommodation t/100", "-bc_wall_normal_accommodation depends on t")])
def test_refusals(tmp_path, more, words):
    assert words in refusal(launch("gsis", *f"{PUMPED} -pressure 1 -ts_max_time 100 {more} -output {tmp_path}".split()))
