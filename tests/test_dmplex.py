"""PETSc's own options act on the mesh that is solved."""
import re

import numpy as np
import pytest

from harness import ROOT, launch, refusal, solve

RANKS = pytest.mark.parametrize("ranks", [1, 2])
CHANNEL = "-case channel -gas Ar -kn 1 -tol 1e-9"
SIDES = "-bc_sides_type wall -velocity_size 6,6,6 -mesh_parameters nx=3,ny=2,length=2,depth=1"
CUBE = ("-gas Ar -kn 1 -velocity_size 6,6,6 -bc_left_type reservoir -bc_right_type reservoir -bc_right_pressure 0.5 "
        + " ".join(f"-bc_{name}_type wall" for name in ("front", "back", "bottom", "top")))

# Gmsh halves a tetrahedron's edges as PETSc does, but may cut the octahedron inside along another diagonal, and it
# splits a pyramid into other cells. Those answers must differ by less than half of what the refinement changed.
MESHES = {
    "segments": ("meshes/plates.geo", 1, "-case plates -tol 1e-9 -mesh_parameters nx=5", 1e-7),
    "quadrilaterals": ("meshes/channel.geo", 2, f"{CHANNEL} -mesh_parameters nx=5,ny=3", 1e-7),
    "triangles": ("meshes/channel.geo", 2, f"{CHANNEL} -mesh_parameters nx=5,ny=3,triangles=1", 1e-7),
    "axisymmetric": ("meshes/tube.geo", 2, "-case tube -gas Ar -velocity_size 8,8,8 -tol 1e-9 "
                     "-mesh_parameters nx=4,ny=2,vessel=0", 1e-7),
    "periodic": ("meshes/cavity.geo", 2, "-case cavity -gas Ar -tol 1e-9 -mesh_parameters nx=1,ny=5 "
                 "-bc_left_type periodic -bc_right_type periodic", 1e-7),
    "hexahedra": ("tests/meshes/extruded.geo", 3, f"{CHANNEL} {SIDES}", 1e-7),
    "prisms": ("tests/meshes/extruded.geo", 3, f"{CHANNEL} {SIDES},triangles=1", 1e-7),
    "tetrahedra": ("tests/meshes/extruded.geo", 3, f"{CHANNEL} {SIDES},tetrahedra=1", None),
    "mixed": ("tests/meshes/mixed.geo", 3, f"{CUBE} -mesh_parameters nx=2", None),
}
COUETTE = """Delete Physicals; e = 1e-6;
Physical Curve("lid") = Curve In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, e};
Physical Curve("walls") = Curve In BoundingBox{-e, -e, -e, 1 + e, e, e};
Physical Curve("left") = Curve In BoundingBox{-e, -e, -e, e, 1 + e, e};
Physical Curve("right") = Curve In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, e};
"""


def loads(result):
    return np.array([[b["area"], *b["mass_flow"], *b["force"], b["heat"]] for b in result.boundaries.values()])


@pytest.mark.parametrize("name", MESHES)
def test_refinement_gives_the_answer_of_gmshs(tmp_path, name):
    path, dim, options, tolerance = MESHES[name]
    coarse, fine = tmp_path / "coarse.geo", tmp_path / "fine.geo"
    coarse.write_text(f'Include "{ROOT / path}";\n' + COUETTE * (name == "periodic"))
    fine.write_text(coarse.read_text() + f"Mesh.SecondOrderLinear = 1;\nMesh {dim};\nRefineMesh;\n")
    expected = solve(tmp_path / "gmsh", options, "-mesh", fine)
    if not tolerance:
        tolerance = abs(loads(solve(tmp_path / "coarse", options, "-mesh", coarse)) - loads(expected)).max() / 2
    for layout, ranks in (("", 1), ("-ranks_space 2", 2)):
        found = solve(tmp_path / "petsc", f"{options} -dm_refine 1 {layout}", "-mesh", coarse, ranks=ranks)
        assert "no effect" not in found.process.stderr
        assert found.summary["cells"] == pytest.approx(expected.summary["cells"], rel=0.05 * (name == "mixed"))
        np.testing.assert_allclose(loads(found), loads(expected), rtol=0, atol=tolerance)


def test_a_refined_run_repeats_and_restarts(tmp_path):
    first = solve(tmp_path / "first", f"{CHANNEL} -mesh_parameters nx=3,ny=2 -dm_refine 2")
    assert first.summary["cells"] == 96
    again = solve(tmp_path / "again", "", "-case", first.folder / "case.yaml")
    np.testing.assert_allclose(loads(again), loads(first), atol=1e-12)
    solve(tmp_path / "part", f"{CHANNEL} -mesh_parameters nx=3,ny=2 -dm_refine 2 -max_it 2", status=2)
    resumed = solve(tmp_path / "resumed", "-max_it 100 -restart", tmp_path / "part", ranks=2)
    np.testing.assert_allclose(loads(resumed), loads(first), atol=1e-7)
    other = launch("gsis", "-restart", tmp_path / "part", "-dm_refine", 1, "-output", tmp_path / "other")
    assert "number of cells" in refusal(other)


@RANKS
@pytest.mark.parametrize("option,words", [
    ("-dm_refine 20", ["too large", "-dm_refine"]), ("-dm_refine -1", ["-dm_refine"]),
    ("-petscpartitioner_type metsi", ["-petscpartitioner_type metsi"])])
def test_bad_values(option, words, ranks):
    message = refusal(launch("gsis", "-case", "channel", "-check", *option.split(), ranks=ranks))
    assert all(word in message for word in words)


def test_a_partition_with_an_empty_part(tmp_path):
    options = "-case tube -mesh_parameters nx=2,ny=2 -kn 0.1 -petscpartitioner_type gather"
    one, two = (solve(tmp_path / str(n), f"{options} -ranks_space {n}", ranks=n, timeout=120) for n in (1, 2))
    assert two.boundaries["outlet"]["mass_flow"] == pytest.approx(one.boundaries["outlet"]["mass_flow"], rel=1e-6)


def counts(text, dim):
    return [int(n) for n in re.search(rf"Number of {dim}-cells per rank: (.*)", text)[1].split()]


def test_the_view_shows_the_interpolated_mesh_and_its_labels(tmp_path):
    process = solve(tmp_path, f"{CHANNEL} -mesh_parameters nx=3,ny=2 -dm_refine 1 -dm_view").process
    assert [counts(process.stdout, dim) for dim in range(3)] == [[7 * 5], [6 * 5 + 7 * 4], [6 * 4]]
    assert "Face Sets: 3 strata" in process.stdout and not process.stderr


def test_the_partitioner_is_petscs(tmp_path):
    """METIS cuts the short way, and a part has two rows of four ghost cells. The simple partitioner keeps the file's
    order, and so cuts between two of the four columns."""
    options = f"{CHANNEL} -mesh_parameters nx=4,ny=20 -dm_view"
    runs = [solve(tmp_path / "out", options + more, ranks=2) for more in ("", " -petscpartitioner_type simple")]
    assert [counts(run.process.stdout, 2) for run in runs] == [[48, 48], [80, 80]]
    assert all(run.process.stdout.count("DM Object") == 1 and not run.process.stderr for run in runs)
    np.testing.assert_allclose(loads(runs[1]), loads(runs[0]), atol=1e-7)
