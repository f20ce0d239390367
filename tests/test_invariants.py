"""What must hold exactly: conservation, equilibrium, and the indifference of identical molecules."""
import random

import h5py
import numpy as np
import pytest

from harness import ROOT, solve


def fields(run):
    with h5py.File(run.folder / "fields.h5") as file:
        return {name: values[:] for name, values in file["fields"].items()}


@pytest.mark.parametrize("gas", ["mixture1", "mixture4"])
def test_discrete_collisions_conserve(tmp_path, gas):
    """Without the synthetic equations, the walls' loads balance only if collisions on the grid create nothing."""
    run = solve(tmp_path, f"-case plates -gas {gas} -kn 2 -scheme cis -anderson 8 -tol 1e-13 -velocity_size 8 "
                          "-mesh_parameters nx=8,stretch=1 -bc_left_temperature 1.5 -bc_right_velocity 0,0.1")
    left, right = run.boundaries["left"], run.boundaries["right"]
    assert abs(left["heat"]) > 0.01 and abs(left["force"][1]) > 0.01
    assert left["mass_flow"] + right["mass_flow"] == pytest.approx([0] * 4, abs=1e-12)
    assert np.add(left["force"], right["force"]) == pytest.approx([0] * 3, abs=1e-11)
    assert left["heat"] + right["heat"] + 0.1 * right["force"][1] == pytest.approx(0, abs=1e-11)


@pytest.mark.parametrize("options", [
    "-case plates -gas mixture4 -kn 1e-4",
    "-case cavity -mach 0 -mesh_parameters nx=8,ny=8",
    "-case cavity -mach 0 -kn 10 -scheme cis -mesh_parameters nx=8,ny=8",
    "-case nozzle_axi -mach 0 -bc_outlet_type reservoir -bc_wall_temperature 1 -mesh_parameters nx=12,ny=4",
    "-case sphere -mach 0 -mesh_parameters nx=8,ny=6,triangles=1"])
def test_a_gas_at_rest_stays_at_rest(tmp_path, options):
    state = fields(solve(tmp_path, options))
    assert np.abs(state["u"]).max() < 1e-11
    assert np.abs(state["n"] - 1).max() < 1e-11 and np.abs(state["T"] - 1).max() < 1e-11


@pytest.mark.parametrize("case", ["sphere -bc_sphere_type reservoir", "cylinder -bc_cylinder_type reservoir"])
@pytest.mark.parametrize("triangles", [0, 1])
def test_a_uniform_stream_stays_uniform(tmp_path, case, triangles):
    state = fields(solve(tmp_path, f"-case {case} -gas Ar -mach 0.6 -mesh_parameters nx=8,ny=6,triangles={triangles}"))
    assert np.abs(state["u"] - [0.6 * (5 / 3)**0.5, 0, 0]).max() < 1e-11
    assert np.abs(state["n"] - 1).max() < 1e-11 and np.abs(state["T"] - 1).max() < 1e-11


def test_two_identical_species_are_one_gas(tmp_path):
    flow = "-case plates -kn 0.3 -tol 1e-10 -bc_left_temperature 1.5 -bc_right_velocity 0,0.4"
    twins = " ".join(f"-gas_{name}_mass 40 -gas_{name}_diameter 4e-10 -gas_{name}_omega 0.8 -gas_{name}_alpha 1.4"
                     for name in "ab").split()
    one = solve(tmp_path / "one", f"{flow} -gas a", *twins[:8])
    two = solve(tmp_path / "two", f"{flow} -gas a,b -mole_fractions 0.3,0.7", *twins)
    assert two.boundaries["left"]["force"] == pytest.approx(one.boundaries["left"]["force"], rel=1e-3)
    assert two.boundaries["left"]["heat"] == pytest.approx(one.boundaries["left"]["heat"], rel=1e-3)
    assert two.line["fraction_1"] == pytest.approx(0.3, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_random_flows_conserve_and_stay_positive(tmp_path, seed):
    draw = random.Random(seed)
    gas = draw.sample(["He", "Ne", "Ar", "Kr", "Xe", "H2", "CO2"], draw.randint(1, 3))
    shares = np.array([10**draw.uniform(-4, 0) for _ in gas])
    run = solve(tmp_path, f"-mesh {ROOT / 'tests/meshes/distorted.geo'} -gas {','.join(gas)} "
                          f"-mesh_parameters seed={seed},triangles={seed % 2} -kn {10**draw.uniform(-3, 2)} "
                          f"-mole_fractions {','.join(map(str, shares / shares.sum()))} -tol 1e-8 "
                          f"-bc_inlet_type reservoir -bc_outlet_type {draw.choice(['vacuum', 'reservoir'])} "
                          f"-mach {draw.uniform(0.05, 0.8)} "
                          f"-bc_walls_type wall -bc_walls_temperature {draw.uniform(0.5, 2)}")
    flows = np.array([boundary["mass_flow"] for boundary in run.boundaries.values()])
    assert np.all(np.abs(flows.sum(axis=0)) < 1e-6 * np.abs(flows).sum(axis=0))
    for key in ("heat", "force"):
        loads = np.array([boundary[key] for boundary in run.boundaries.values()])
        assert np.abs(loads.sum(axis=0)).max() < 1e-6 * np.abs(loads).sum()
    state = fields(run)
    assert all(state[f"{name}_{s + 1}"].min() > 0 for name in "nT" for s in range(len(gas)))
