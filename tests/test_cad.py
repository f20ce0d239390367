"""STEP, IGES, BREP and STL files, against closed forms and Clausing's figures."""
import math
import re
import shutil

import numpy as np
import pytest
from pytest import approx

import cad
from cad import boundary_areas, cells, check, faces, transmission
from harness import ROOT, launch, refusal, solve

THIN = "-gas Ar -kn 1e5"
THROUGH = "-bc_inlet_type reservoir -bc_outlet_type vacuum"
# Few velocities, where the test is of the geometry.
QUICK = "-velocity_refinement 0.6 -tol 1e-4"
CUBE = cad.box((0, 0, 0), (1, 1, 1))
# The transmission probability of a square duct as long as it is wide, as supplied with stl_in_geo.geo.
SQUARE_DUCT = 0.537
PIPE = "Cylinder(1) = {0, 0, 0, 100, 0, 0, 10};"


def test_a_step_pipe_gives_clausings_transmission(tmp_path):
    run = solve(tmp_path / "out", f"-units si -gas Ar -pressure 1e-5 {THROUGH} -bc_inlet_box -1,-11,-11,0,11,11 "
                                  "-bc_outlet_box 100,-11,-11,101,11,11 -mesh", cad.export(tmp_path, "pipe.step", PIPE))
    assert transmission(run) == approx(0.19094, rel=0.005)
    mean_speed = math.sqrt(8 * 1.380649e-23 * 300 / (math.pi * run.summary["gas"]["mass"][0]))
    assert run.summary["passage"]["conductance"] == approx(0.19094 * math.pi * 1e-4 * mean_speed / 4, rel=0.005)
    assert run.process.stderr == ""


@pytest.fixture(params=["pipe.step", "pipe.brep", "pipe.iges", "pipe.stl"])
def pipe(tmp_path, request):
    """Gmsh 4.8 writes no IGES, so that file is a copy of what Gmsh 4.15 makes of PIPE."""
    path = tmp_path / request.param
    if path.suffix == ".iges":
        return shutil.copy(ROOT / "tests/meshes/pipe.iges", path)
    if path.suffix == ".stl":
        return cad.binary_stl(path, cad.turned([(0, 0), (0, 10), (100, 10), (100, 0)], 180))
    return cad.export(tmp_path, path.name, PIPE)


def test_check_lists_the_faces(pipe):
    found = sorted(faces(check(pipe)).values(), key=lambda face: face[1][0])
    assert [face[0] for face in found] == approx([100 * math.pi, 2000 * math.pi, 100 * math.pi], rel=0.008)
    assert np.array([face[1] for face in found]) == approx(np.array([[0, 0, 0], [50, 0, 0], [100, 0, 0]]), abs=0.1)
    assert {face[2] for face in found} == {"wall"}


INCH = """( CONVERSION_BASED_UNIT('INCH',#90001) LENGTH_UNIT() NAMED_UNIT(#90003) );
#90001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#90002);
#90003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#90002 = """
MILLIMETRE = "( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )"


@pytest.mark.parametrize("unit,options,metres", [
    (MILLIMETRE, "", 1e-3), (MILLIMETRE.replace(".MILLI.", "$"), "", 1), (INCH + MILLIMETRE, "", 0.0254),
    (MILLIMETRE.replace("MILLI", "CENTI"), "", 0.01), (MILLIMETRE, "-mesh_scale 0.5", 0.5)],
    ids=["mm", "m", "inch", "cm", "overruled"])
def test_a_step_files_unit_is_the_scale(tmp_path, unit, options, metres):
    path = cad.export(tmp_path, "box.step", "Box(1) = {0, 0, 0, 1, 2, 3};")
    assert MILLIMETRE in path.read_text()
    path.write_text(path.read_text().replace(MILLIMETRE, unit))
    process = check(path, f"-units si -pressure 1 -mesh_size 1 -bc_end_box -1,-1,3,2,3,3 -bc_end_type wall {options}")
    assert boundary_areas(process) == approx({"end": 2 * metres**2, "wall": 20 * metres**2})


def test_a_step_files_face_names_are_boundaries(tmp_path):
    path = cad.export(tmp_path, "box.step", "Box(1) = {0, 0, 0, 1, 2, 3};")
    names = iter(["Gas In", "pump", "spare"])
    path.write_text(re.sub(r"ADVANCED_FACE\(''", lambda _: f"ADVANCED_FACE('{next(names, '')}'", path.read_text()))
    process = check(path, "-mesh_size 1 -bc_gas_in_type reservoir -bc_pump_type vacuum")
    boundaries = [face[2] for face in faces(process).values()]
    assert boundaries[:4] == ["Gas In", "pump", "wall; the file calls it spare", "wall"]
    assert boundary_areas(process)["wall"] == approx(10)


def test_an_stl_files_solids_are_boundaries(tmp_path):
    path = cad.text_stl(tmp_path / "duct.stl", {"inlet": CUBE[:2], "outlet": CUBE[2:4], "sides": CUBE[4:]})
    run = solve(tmp_path / "out", f"{THIN} {THROUGH} -mesh_size 0.25 -mesh", path, ranks=2)
    assert transmission(run) == approx(SQUARE_DUCT, rel=0.004)
    assert "part of 'wall': 'sides'" in run.process.stderr
    again = solve(tmp_path / "again", "-case", tmp_path / "out/case.yaml")
    assert transmission(again) == approx(transmission(run), rel=1e-5)


def facet_drag(triangles, speed):
    """Without collisions, on the diffuse facets of a convex body at the stream's temperature."""
    area = np.linalg.norm(cad.areas(triangles), axis=1)
    cosine = -cad.areas(triangles)[:, 0] / area
    s = speed * cosine / math.sqrt(2)
    share = np.array([1 + math.erf(ratio) for ratio in s])
    flux = (np.exp(-s * s) + math.sqrt(math.pi) * s * share) / math.sqrt(2 * math.pi)
    pressure = s * np.exp(-s * s) / math.sqrt(math.pi) + (0.5 + s * s) * share + flux * math.sqrt(math.pi / 2)
    return float(area @ (pressure * cosine + flux * speed * (1 - cosine**2)))


def test_an_stl_sphere_has_the_drag_of_its_facets(tmp_path):
    angles = np.linspace(0, math.pi, 13)
    sphere = cad.turned(list(zip(-np.cos(angles), np.sin(angles).round(12))), 24)
    run = solve(tmp_path / "out", f"{THIN} -mesh_outside -mach 2 -bc_farfield_type reservoir -mesh",
                cad.binary_stl(tmp_path / "sphere.stl", sphere))
    assert set(run.boundaries) == {"body", "farfield"}
    assert run.boundaries["body"]["force"][0] == approx(facet_drag(sphere, 2 * math.sqrt(5 / 3)), rel=0.006)


def test_the_domain_about_a_body_grows_as_the_gas_gets_denser(tmp_path):
    path = cad.export(tmp_path, "ball.step", "Sphere(1) = {0, 0, 0, 1};")
    thin, dense, fast, given = (
        boundary_areas(check(path, f"-mesh_outside -mesh_size 0.6 {options}"))["farfield"]
        for options in ("-kn 1e4", "-kn 0.1 -mach 0.2", "-kn 0.1 -mach 5", "-kn 0.1 -mesh_extent 3"))
    assert thin < given < fast < dense
    moving = check(path, "-mesh_outside -mesh_size 0.6 -kn 0.1 -bc_farfield_velocity 0,7")
    assert boundary_areas(moving)["farfield"] == fast
    assert given == approx(6 * (2 + 4 * math.sqrt(3))**2, rel=0.01)


def test_cells_shrink_at_a_small_opening_and_in_a_narrow_gap(tmp_path):
    """A vessel with a thin stub, and with a slit."""
    vessel = "Box(1) = {0, 0, 0, 20, 20, 20}; %s BooleanUnion(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};"
    for name, part, lower in (("stub", "Cylinder(2) = {20, 10, 10, 3, 0, 0, 0.5};", math.pi / 4),
                              ("slit", "Box(2) = {20, 7, 10, 3, 6, 0.4};", 2.4)):
        table = tmp_path / f"{name}.csv"
        process = check(cad.export(tmp_path, f"{name}.step", vessel % part),
                        f"-mesh_size 5 -bc_end_box 23,0,0,23,20,20 -bc_end_type vacuum -mesh_faces {table}")
        corners = np.loadtxt(table, delimiter=",", skiprows=1)[:, 1:].reshape(-1, 3, 3)
        edges = np.linalg.norm(corners[:, 0] - corners[:, 1], axis=1)
        assert edges[corners[:, :, 0].min(1) > 20.5].max() < 0.5 and np.median(edges[corners[:, :, 0].max(1) < 5]) > 3
        assert boundary_areas(process)["end"] == approx(lower, rel=0.003)


def test_a_shield_that_is_thinner_than_its_facets_bulge(tmp_path):
    """The first facets of its inside cross those of its outside."""
    script = ("Cylinder(1) = {0, 0, 0, 2, 0, 0, 1}; Cylinder(2) = {0.5, 0, 0, 0.7, 0, 0, 0.6};"
              "Cylinder(3) = {0.4, 0, 0, 1, 0, 0, 0.597}; Rotate{{1, 0, 0}, {0, 0, 0}, 0.2}{ Volume{3}; }"
              "BooleanDifference(4) = { Volume{2}; Delete; }{ Volume{3}; Delete; };"
              "BooleanDifference{ Volume{1}; Delete; }{ Volume{4}; Delete; }")
    area = 2 * math.pi * (3 + 0.7 * (0.6 + 0.597) + 0.6**2 - 0.597**2)
    assert boundary_areas(check(cad.export(tmp_path, "shield.step", script)))["wall"] == approx(area, rel=0.0025)


def test_a_narrow_chamfer_keeps_its_area(tmp_path):
    """It is far narrower than the gap between the pipe and its facets."""
    script = ("Cylinder(1) = {0, 0, 0, 2, 0, 0, 1}; Cone(2) = {2, 0, 0, 0.002, 0, 0, 1, 0.998};"
              "BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }")
    check(cad.export(tmp_path, "pipe.step", script), f"-mesh_faces {tmp_path}/faces.csv")
    rows = np.loadtxt(tmp_path / "faces.csv", delimiter=",", skiprows=1)
    areas = np.bincount(rows[:, 0].astype(int), np.linalg.norm(cad.areas(rows[:, 1:].reshape(-1, 3, 3)), axis=1))[1:]
    assert min(areas) == approx(math.pi * 1.998 * math.hypot(0.002, 0.002), rel=0.09)


def test_touching_solids_are_glued(tmp_path):
    path = cad.export(tmp_path, "two.step", "Box(1) = {0, 0, 0, 0.5, 1, 1}; Box(2) = {0.5, 0, 0, 0.5, 1, 1};")
    run = solve(tmp_path / "out", f"{THIN} {THROUGH} {QUICK} -mesh_size 0.3 -bc_inlet_box 0,0,0,0,1,1 "
                                  "-bc_outlet_box 1,0,0,1,1,1 -mesh", path)
    assert transmission(run) == approx(SQUARE_DUCT, rel=0.01)
    assert run.boundaries["wall"]["area"] == approx(4) and run.process.stderr == ""


def test_a_hollow_in_an_stl_solid_is_a_body_in_the_gas(tmp_path):
    """The facets may face either way."""
    path = cad.binary_stl(tmp_path / "hollow.stl", [*cad.box((-1, -1, -1), (2, 2, 2))[:, ::-1], *CUBE])
    assert boundary_areas(check(path, "-mesh_size 1")) == approx({"wall": 54 + 6})
    assert boundary_areas(check(path, "-mesh_size 1 -mesh_outside -kn 100"))["body"] == approx(54)


def test_a_funnel_keeps_its_shallow_bend(tmp_path):
    """Its long facets meet at 6 degrees, where no face ends."""
    funnel = cad.turned([(0, 0), (0, 100), (750, 15), (1000, 15), (1000, 0)], 4)
    area = np.linalg.norm(cad.areas(funnel), axis=1).sum()
    assert boundary_areas(check(cad.binary_stl(tmp_path / "funnel.stl", funnel)))["wall"] == approx(area, rel=0.002)


@pytest.mark.parametrize("remesh", [0, 1])
def test_a_script_may_merge_an_stl_file(tmp_path, remesh):
    run = solve(tmp_path, f"{THIN} {THROUGH} -bc_wall_type wall -mesh_parameters remesh={remesh} -mesh",
                ROOT / "tests/meshes/stl_in_geo.geo")
    assert transmission(run) == approx(SQUARE_DUCT, rel=0.005 if remesh else 0.03)


def test_gas_in_pieces_draws_a_warning(tmp_path):
    path, options = ROOT / "tests/meshes/two_pieces.geo", f"{THROUGH} -bc_wall_type wall"
    assert re.search(r"2 unconnected pieces.*\(0\.5, .*BooleanFragments", check(path, options).stderr)
    run = solve(tmp_path, f"{THIN} {options} -mesh_parameters glue=1 -mesh", path)
    assert run.boundaries["outlet"]["mass_flow"][0] == approx(0.214, rel=0.005)
    assert "unconnected" not in run.process.stderr


def test_mesh_size_sets_the_cells_of_a_solid_and_of_a_script(tmp_path):
    for path, options in ((cad.binary_stl(tmp_path / "cube.stl", CUBE), ""),
                          (ROOT / "tests/meshes/two_pieces.geo", f"{THROUGH} -bc_wall_type wall")):
        coarse, fine = (cells(check(path, f"{options} -mesh_size {size}")) for size in (0.16, 0.08))
        assert 4 < fine / coarse < 10


def face_size(run, name):
    """The edge of an equilateral triangle of the mean area."""
    return math.sqrt(4 / math.sqrt(3) * run.loads(name)["area"].mean())


@pytest.mark.parametrize("name", ["cube.step", "cube.stl", "cube.geo"])
def test_a_boundary_has_its_own_size_of_cells(tmp_path, name):
    path, boxes = tmp_path / name, "-bc_inlet_box 0,0,0,0,1,1 -bc_outlet_box 1,0,0,1,1,1"
    if path.suffix == ".geo":
        boxes = "-bc_wall_type wall"
        path.write_text('SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Physical Surface("inlet") = {1};'
                        'Physical Surface("outlet") = {2}; Physical Surface("wall") = {3:6};\n')
    elif path.suffix == ".stl":
        cad.binary_stl(path, CUBE)
    else:
        cad.export(tmp_path, name, "Box(1) = {0, 0, 0, 1, 1, 1};")
    run = solve(tmp_path / "out", f"{THIN} {THROUGH} {boxes} -mesh_size 0.4 -bc_wall_mesh_size 0.1 -mesh", path)
    assert face_size(run, "wall") == approx(0.1, rel=0.15)
    assert transmission(run) == approx(SQUARE_DUCT, rel=0.01)


def test_an_open_stl_surface_is_refused_with_a_place(tmp_path):
    path = cad.binary_stl(tmp_path / "part.stl", CUBE[2:])
    assert re.search(r"open along 4 edges, one at \(0, ", refusal(launch("gsis", "-mesh", path, "-check")))


def test_an_open_step_surface_is_refused_with_a_place(tmp_path):
    path = cad.export(tmp_path, "open.step", "Box(1) = {0, 0, 0, 1, 1, 1}; Delete{Volume{1};} Delete{Surface{1};}")
    assert re.search(r"open along \d+ edges, one at \(0, ", refusal(launch("gsis", "-mesh", path, "-check")))


@pytest.mark.parametrize("options,words", [
    ("-bc_in_faces 9", ["face 9", "-check"]), ("-bc_in_box 5,5,5,6,6,6", ["holds no face", "spans 0,0,0,1,1,1"]),
    ("-bc_in_faces 1 -bc_out_faces 1", ["face 1", "both"]), ("-bc_in_faces 1", ["'in' has no condition"]),
    ("-mesh_extent 3", ["-mesh_outside"]), ("-mesh_size 1e-4", ["too large"]),
    ("-mesh_parameters nx=3", ["-mesh_size"]), ("-bc_in_mesh_size 0.1", ["-bc_in_mesh_size", "no such boundary"]),
    ("-bc_wall_mesh_size 1e-6", ["too large"]), ("-mesh_inside 1,1,1 -mesh_outside", ["only one"])])
def test_bad_options_are_refused(tmp_path, options, words):
    message = refusal(launch("gsis", "-mesh", cad.binary_stl(tmp_path / "cube.stl", CUBE), "-mesh_size", "0.5",
                             *options.split(), "-output", tmp_path / "out"))
    assert all(word in message for word in words), message


@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_that_is_cut_short_is_refused(pipe, kept):
    pipe.write_bytes(pipe.read_bytes()[:int(kept * pipe.stat().st_size)])
    assert pipe.name in refusal(launch("gsis", "-mesh", pipe, "-check"))


def test_the_picture_numbers_every_face(tmp_path):
    """The faces of the hollow are seen only where the solid is cut open."""
    path = cad.binary_stl(tmp_path / "hollow.stl", [*cad.box((-1, -1, -1), (2, 2, 2)), *CUBE])
    process = launch("gsis-plot", path, "-output", tmp_path / "faces.svg")
    assert process.returncode == 0, process.stderr
    assert {int(n) for n in re.findall(r"<!-- (\d+) -->", (tmp_path / "faces.svg").read_text())} == set(range(1, 13))
    assert "is open" in refusal(launch("gsis-plot", cad.binary_stl(tmp_path / "open.stl", CUBE[2:]), cwd=tmp_path))
