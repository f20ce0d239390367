"""Surfaces with slits, overlapping solids and sheets."""
import numpy as np
import pytest
from pytest import approx

import cad
from cad import boundary_areas, check, faces, transmission
from harness import launch, refusal, solve

CUBE = cad.box((0, 0, 0), (1, 1, 1))
ORBIT = ("-mesh_outside -mesh_scale 100mm -units si -gas O -pressure 1e-5 -temperature 900 "
         "-bc_farfield_velocity 7700,0,0 -bc_body_temperature 300 -mesh")
# By the closed form at a speed ratio of 7.96, the front and each side have these parts of a cube's drag of 1.54e-5 N.
FRONT, SIDE = np.array([2.144, 0.0709]) * 1.54e-5 / (2.144 + 4 * 0.0709)


def area(tmp_path, triangles, *options):
    process = launch("gsis", "-mesh", cad.binary_stl(tmp_path / "part.stl", triangles), "-check", *options)
    assert process.returncode == 0, process.stderr
    return sum(face[0] for face in faces(process).values()), process.stderr


def turn(triangles, seed):
    """A binary file's rounding then takes flush faces out of their common plane."""
    return np.array(triangles) @ np.linalg.qr(np.random.default_rng(seed).normal(size=(3, 3)))[0] + 3


def test_a_cube_with_a_slit_has_the_drag_of_a_whole_one(tmp_path):
    slit = CUBE.copy()
    slit[11, 2, 1] -= 0.001
    run = solve(tmp_path / "out", ORBIT, cad.text_stl(tmp_path / "slit.stl", {"part": slit}))
    assert run.boundaries["body"]["force"][0] == approx(FRONT + 4 * SIDE, rel=0.01)
    assert "closed gaps in 1 place. The widest was 0.001," in run.process.stderr
    assert "is open" in refusal(launch("gsis", "-mesh", tmp_path / "slit.stl", "-check", "-mesh_gap", "0.0005"))


def test_overlapping_cubes_in_an_obj_file_have_the_drag_of_their_union(tmp_path):
    corners = np.array([*CUBE, *(CUBE + (0.5, 0, 0))]).reshape(-1, 3)
    (tmp_path / "two.obj").write_text("".join(f"v {x} {y} {z}\n" + "f -3 -2 -1\n" * (k % 3 == 2)
                                              for k, (x, y, z) in enumerate(corners)))
    run = solve(tmp_path / "out", ORBIT, tmp_path / "two.obj")
    assert run.boundaries["body"]["force"][0] == approx(FRONT + 6 * SIDE, rel=0.01)
    assert run.process.stderr == ""


@pytest.mark.parametrize("seed", range(4))
def test_the_union_of_boxes_on_a_lattice_has_the_area_of_its_cells(tmp_path, seed):
    """They overlap, are flush, and touch along faces, edges and corners."""
    random, filled, triangles = np.random.default_rng(seed), np.zeros((8, 8, 8)), []
    for _ in range(10):
        lower = random.integers(1, 5, 3)
        upper = lower + random.integers(1, 4, 3)
        filled[tuple(map(slice, lower, upper))] = 1
        triangles += [*cad.box(lower, upper)]
    found, _ = area(tmp_path, turn(triangles, seed) if seed else triangles)
    assert found == approx(sum(np.abs(np.diff(filled, axis=axis)).sum() for axis in range(3)), rel=5e-4)


def test_facets_that_do_not_share_their_corners_are_joined(tmp_path):
    """One has a corner in the middle of another's edge, and all are a little off."""
    a, b, c = CUBE[0]
    triangles = np.array([[a, b, (b + c) / 2], [a, (b + c) / 2, c], *CUBE[1:]])
    found, warning = area(tmp_path, triangles + np.random.default_rng(1).uniform(-1e-4, 1e-4, triangles.shape))
    assert found == approx(6, rel=1e-3) and "closed gaps" in warning


def test_open_surfaces_on_a_body_are_sheets(tmp_path):
    """One is drawn from both sides, and the other passes through the body."""
    wing, fin = cad.box((0, 1, 0.5), (1, 3, 1))[8:10], cad.box((0.5, 0.25, -1), (1, 0.75, 2))[:2]
    path = cad.binary_stl(tmp_path / "satellite.stl", turn([*CUBE, *wing, *wing[:, ::-1], *fin], 1))
    process = check(path, "-mesh_outside -kn 1e5")
    assert boundary_areas(process)["body"] == approx(6 + 2 * 2 + 2 * 1, rel=0.003)
    assert "2 open surfaces" in process.stderr


@pytest.mark.parametrize("name", ["two.step", "two.stl"])
def test_a_hairline_gap_between_two_solids_of_gas_is_closed(tmp_path, name):
    if name == "two.stl":
        path = cad.binary_stl(tmp_path / name, [*cad.box((0, 0, 0), (0.5, 1, 1)), *cad.box((0.5005, 0, 0), (1, 1, 1))])
    else:
        path = cad.export(tmp_path, name, "Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5005, 0, 0, 0.4995, 1, 1};")
    run = solve(tmp_path / "out", "-gas Ar -kn 1e5 -bc_inlet_type reservoir -bc_outlet_type vacuum -mesh_size 0.3 "
                                  "-bc_inlet_box 0,0,0,0,1,1 -bc_outlet_box 1,0,0,1,1,1 -mesh", path)
    assert transmission(run) == approx(0.537, rel=0.005)
    assert "The widest was 0.0005" in run.process.stderr


def test_a_coarse_polyhedron_keeps_its_slight_bends(tmp_path):
    """It is a thin, tapered plate of long facets."""
    plate = cad.turned([(0, 0), (0, 0.2), (3, 1), (8, 1.3), (8, 0)], 4) * (1, 1, 0.02)
    path = cad.binary_stl(tmp_path / "plate.stl", plate)
    expected = np.linalg.norm(cad.areas(plate), axis=1).sum()
    assert boundary_areas(check(path, "-mesh_outside -kn 1e5"))["body"] == approx(expected, rel=1e-3)
