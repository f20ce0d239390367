"""The gas within the metal that a CAD file holds."""
import math
import re

import numpy as np
import pytest
from pytest import approx

import cad
from cad import boundary_areas, check, faces, transmission
from harness import ROOT, launch, refusal, solve

THROUGH = "-gas Ar -kn 1e7 -bc_in_type reservoir -bc_out_type vacuum"
# Clausing's transmission probabilities, by length over radius.
CLAUSING = {2: 0.51423, 4: 0.35657}


def tube(tag, start, axis, outer, inner):
    """The metal of a pipe."""
    ends = ", ".join(map(str, (*start, *axis)))
    return (f"Cylinder({tag}01) = {{{ends}, {outer}}}; Cylinder({tag}02) = {{{ends}, {inner}}};"
            f"BooleanDifference({tag}) = {{ Volume{{{tag}01}}; Delete; }}{{ Volume{{{tag}02}}; Delete; }};")


def stl_tube(start, end, outer, inner):
    return cad.turned([(start, inner), (start, outer), (end, outer), (end, inner), (start, inner)], 120)


def ends(length):
    return f"-bc_in_box -1,-40,-40,0.1,40,40 -bc_out_box {length - 0.1},-40,-40,{length + 1},40,40"


def spaces(path):
    """Each one's volume, number of openings and point."""
    process = launch("gsis", "-mesh", path, "-check")
    assert process.returncode == 0, process.stderr
    found = re.findall(r"volume (\S+), (\d+) openings?: -mesh_inside (\S+)", process.stdout)
    return [(float(volume), int(openings), point) for volume, openings, point in found]


@pytest.fixture(params=["pipe.step", "pipe.stl"])
def pipe(tmp_path, request):
    if request.param == "pipe.stl":
        return cad.binary_stl(tmp_path / "pipe.stl", stl_tube(0, 20, 16, 10))
    return cad.export(tmp_path, "pipe.step", tube(1, (0, 0, 0), (20, 0, 0), 16, 10))


def test_a_pipes_metal_gives_clausings_transmission(tmp_path, pipe):
    (volume, openings, point), = spaces(pipe)
    assert (volume, openings) == (approx(2000 * math.pi, rel=0.002), 2)
    run = solve(tmp_path / "out", f"{THROUGH} {ends(20)} -mesh_inside {point} -mesh", pipe)
    assert transmission(run) == approx(CLAUSING[2], rel=0.005)
    assert run.boundaries["in"]["area"] == approx(100 * math.pi, rel=0.002) and run.process.stderr == ""


def test_openings_on_rings_are_refused_unless_the_solid_is_the_gas(pipe):
    message = refusal(launch("gsis", "-mesh", pipe, *f"{THROUGH} {ends(20)} -check".split()))
    assert "-mesh_inside" in message and "-mesh_is_gas" in message
    process = check(pipe, f"{THROUGH} {ends(20)} -mesh_is_gas -mesh_size 6")
    assert boundary_areas(process)["in"] == approx(156 * math.pi, rel=0.005)


def test_a_chamber_may_be_pumped_around_its_pedestal(tmp_path):
    profile = [(0, 0), (0, 16), (20, 16), (20, 10), (8, 10), (8, 0)]
    path = cad.binary_stl(tmp_path / "chamber.stl", cad.turned(profile, 16))
    assert set(boundary_areas(check(path, f"{THROUGH} {ends(20)} -mesh_size 8"))) == {"in", "out", "wall"}


@pytest.mark.parametrize("point,words", [("10,13,0", "is in the metal"), ("10,15,15", "is open to the outside"),
                                         ("0.01,0,100", "is beyond the solids")])
def test_a_point_that_is_in_no_space_is_refused_with_one_that_is(pipe, point, words):
    message = refusal(launch("gsis", "-mesh", pipe, "-check", "-mesh_inside", point))
    x, y, z = map(float, message.split()[-1].split(","))
    assert words in message and 0 < x < 20 and math.hypot(y, z) < 10


def test_bolt_holes_do_not_get_in_the_way(tmp_path):
    path = cad.export(tmp_path, "nipple.step", (ROOT / "meshes/nipple.geo").read_text())
    assert [space[0] for space in spaces(path)[:2]] == approx([76 * math.pi * 19**2, 12 * math.pi * 3.3**2], rel=1e-3)
    run = solve(tmp_path / "out", f"{THROUGH} {ends(76)} -mesh_inside 38,0,0 -mesh", path, ranks=2)
    assert transmission(run) == approx(CLAUSING[4], rel=0.005)
    again = solve(tmp_path / "again", "-case", tmp_path / "out/case.yaml")
    assert transmission(again) == approx(transmission(run), rel=1e-5)


def test_a_tee_of_three_parts_is_the_gas_that_it_holds(tmp_path):
    """The branch has a wider bore than the block, and a screw reaches into the block's wall."""
    metal = ("Box(1) = {20, -15, -15, 30, 30, 30}; Cylinder(2) = {0, 0, 0, 60, 0, 0, 10};"
             "Cylinder(3) = {35, 0, 0, 0, 30, 0, 7}; Cylinder(7) = {24, 12, 12, 0, 8, 0, 1.5};"
             "BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };"
             + tube(5, (0, 0, 0), (20, 0, 0), 12, 10) + tube(6, (35, 15, 0), (0, 20, 0), 11, 9))
    gas = ("Cylinder(1) = {0, 0, 0, 50, 0, 0, 10}; Cylinder(2) = {35, 0, 0, 0, 15, 0, 7};"
           "Cylinder(3) = {35, 15, 0, 0, 20, 0, 9}; BooleanUnion{ Volume{1}; Delete; }{ Volume{2, 3}; Delete; }")
    flow = f"{THROUGH} {ends(50)} -bc_branch_box 0,34.9,-20,50,36,20 -bc_branch_type vacuum"
    found = solve(tmp_path / "metal", f"{flow} -mesh_inside 20,0,0 -mesh", cad.export(tmp_path, "metal.step", metal))
    drawn = solve(tmp_path / "gas", f"{flow} -mesh", cad.export(tmp_path, "gas.step", gas))
    for name in "in", "out", "branch":
        assert found.boundaries[name]["mass_flow"] == approx(drawn.boundaries[name]["mass_flow"], rel=0.005)


@pytest.mark.parametrize("name", ["pipes.step", "pipes.stl"])
@pytest.mark.parametrize("gap,options", [(0.02, ""), (2, "-mesh_gap 2.5")], ids=["hairline", "no gasket"])
def test_a_gap_between_two_parts_is_closed(tmp_path, name, gap, options):
    if name == "pipes.stl":
        path = cad.binary_stl(tmp_path / name, [*stl_tube(0, 20, 16, 10), *stl_tube(20 + gap, 40, 14, 10)])
    else:
        path = cad.export(tmp_path, name, tube(1, (0, 0, 0), (20, 0, 0), 16, 10)
                          + tube(2, (20 + gap, 0, 0), (20 - gap, 0, 0), 14, 10))
    run = solve(tmp_path / "out", f"{THROUGH} {ends(40)} {options} -mesh_inside 5,0,0 -mesh", path)
    assert transmission(run) == approx(CLAUSING[4], rel=0.005)
    assert f"The widest was {gap}," in run.process.stderr


def test_a_rod_may_pass_through_a_cap(tmp_path):
    rod = cad.turned([(-5, 0), (-5, 3), (15, 3), (15, 0)], 120)
    for path in (cad.binary_stl(tmp_path / "rod.stl", [*stl_tube(0, 20, 16, 10), *rod]),
                 cad.export(tmp_path, "rod.step", tube(1, (0, 0, 0), (20, 0, 0), 16, 10)
                            + "Cylinder(2) = {-5, 0, 0, 20, 0, 0, 3};")):
        found = faces(launch("gsis", "-mesh", path, "-check", "-mesh_inside", "10,6,0")).values()
        caps = sorted(area for area, _, remark in found if "a cap" in remark)
        assert np.array(caps) / math.pi == approx([91, 100], rel=0.002)


@pytest.mark.parametrize("name,metal", [
    ("pipe.stl", tube(1, (-20, 0, 0), (40, 0, 0), 12, 10)),
    ("ball.step", "Sphere(3) = {0, 0, 0, 12}; Sphere(4) = {0, 0, 0, 10};"
                  "BooleanDifference(1) = { Volume{3}; Delete; }{ Volume{4}; Delete; };")], ids=["pipe", "ball"])
def test_a_hole_in_a_curved_wall_is_capped(tmp_path, name, metal):
    script = (f"{metal} Cylinder(2) = {{0, 0, 0, 0, 20, 0, 3}}; BooleanDifference{{ Volume{{1}}; Delete; }}"
              "{ Volume{2}; Delete; } Mesh.MeshSizeFromCurvature = 40;" + "Mesh 2;" * name.endswith("stl"))
    process = check(cad.export(tmp_path, name, script),
                    "-mesh_inside 0,0,0 -bc_side_box -4,11.5,-4,4,13,4 -bc_side_type vacuum")
    assert boundary_areas(process)["side"] == approx(9 * math.pi, rel=0.02)


def test_a_pipe_may_be_a_bare_surface(tmp_path):
    path = cad.export(tmp_path, "sheet.step", "Circle(1) = {0, 0, 0, 10}; Extrude{0, 0, 20}{ Curve{1}; }")
    run = solve(tmp_path / "out", f"{THROUGH} -bc_in_box -20,-20,-1,20,20,0.1 -bc_out_box -20,-20,19.9,20,20,21 "
                                  "-mesh_inside 0,0,10 -mesh", path)
    assert transmission(run) == approx(CLAUSING[2], rel=0.005)


def test_the_picture_shows_the_gas(tmp_path):
    path = cad.export(tmp_path, "pipe.step", tube(1, (0, 0, 0), (20, 0, 0), 16, 10))
    process = launch("gsis-plot", path, "-mesh_inside", "10,0,0", "-output", tmp_path / "gas.svg")
    assert process.returncode == 0, process.stderr
    numbers = {int(n) for n in re.findall(r"<!-- (\d+) -->", (tmp_path / "gas.svg").read_text())}
    assert numbers == set(faces(launch("gsis", "-mesh", path, "-check", "-mesh_inside", "10,0,0")))
    assert len(numbers) == 3
