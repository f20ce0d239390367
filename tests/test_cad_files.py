"""Names, units and placements, in files as other programs save them."""
import re

import numpy as np
import pytest
from pytest import approx

import cad
from cad import boundary_areas, check, faces
from harness import ROOT, launch, refusal

FOLDER = ROOT / "tests/meshes/exported"
SI = "-units si -pressure 1 -mesh_size 10"


def listed(path):
    process = launch("gsis", "-mesh", path, "-check")
    assert process.returncode == 0, process.stderr
    return faces(process)


def centres(path, name):
    return sorted(centre for _, centre, remark in listed(path).values() if remark.endswith(f"calls it {name}"))


@pytest.mark.parametrize("name,metres", [("flag3_mm.iges", 0.02), ("oneline.iges", 0.02), ("zeros.step", 0.02),
                                         ("flag_default.iges", 0.508), ("named_inch.step", 0.508)])
def test_a_file_has_its_length(name, metres):
    """The unit is named in words, or the lines are not broken, or numbers have leading zeros, or the flag is empty."""
    assert float(re.search(r"bounding box \[0\., (\S+)\]", check(FOLDER / name, SI).stdout)[1]) == approx(metres)


@pytest.mark.parametrize("name,unit,other", [("zeros.step", ".MILLI.,.METRE.", ".MILLI.,.PARSEC."),
                                             ("flag3_mm.iges", "2HMM", "2HXY")])
def test_a_unit_that_is_not_found_is_asked_for(tmp_path, name, unit, other):
    (tmp_path / name).write_text((FOLDER / name).read_text().replace(unit, other))
    assert "-mesh_scale" in refusal(launch("gsis", "-mesh", tmp_path / name, "-check", "-gas", "Ar", *SI.split()))


def test_a_format_without_a_unit_says_that_it_is_read_in_metres():
    assert "read in metres" in check(FOLDER / "bom.stl", SI).stderr
    assert check(FOLDER / "bom.stl", f"{SI} -mesh_scale 1mm").stderr == ""


def test_names_follow_the_parts_of_an_assembly():
    assert boundary_areas(check(FOLDER / "placed_shift.step", f"{SI} -bc_pump_type vacuum"))["pump"] == approx(4e-4)
    assert centres(FOLDER / "placed_turned.step", "inlet") == [[20, 5, 5]]
    assert centres(FOLDER / "placed_turned.step", "outlet") == [[0, 5, 5]]


def test_a_parts_name_is_not_that_of_its_faces():
    process = check(FOLDER / "part_called_inlet.step", f"{SI} -bc_inlet_faces 1 -bc_inlet_type reservoir")
    assert boundary_areas(process)["inlet"] == approx(1e-4)


def test_names_are_kept_in_inches_and_decoded():
    assert centres(FOLDER / "named_inch.step", "outlet") == [[20, 5, 5]]
    areas = boundary_areas(check(FOLDER / "named_x2.step", f"{SI} -bc_einlaß_type reservoir -bc_entrée_type vacuum"))
    assert areas == approx({"Einlaß": 1e-4, "entrée": 1e-4, "wall": 8e-4})


@pytest.mark.parametrize("name,area", [("bom.stl", 1000), ("blank_two.stl", 1096)])
def test_an_stl_file_may_have_a_byte_order_mark_and_blank_lines(name, area):
    assert sum(face[0] for face in listed(FOLDER / name).values()) == approx(area)


def test_an_obj_file_has_polygons_and_groups(tmp_path):
    """An L-shaped prism, whose ends are concave."""
    outline = [(2, 1), (1, 1), (1, 2), (0, 2), (0, 0), (2, 0)]
    lines = ["# a comment", "mtllib none.mtl", *(f"v {x} {y} {z}" for z in (0, 1) for x, y in outline), "vn 0 0 1",
             "g Gas In", "f 1//1 2//1 3//1 \\", "4//1 5//1 6//1", "g outlet", "f -1 -2 -3 -4 -5 -6", "g sides",
             *(f"f {k + 1} {(k + 1) % 6 + 1} {(k + 1) % 6 + 7} {k + 7}" for k in range(6))]
    (tmp_path / "duct.obj").write_bytes("\r\n".join(lines).encode())
    process = check(tmp_path / "duct.obj", "-mesh_size 1 -bc_gas_in_type reservoir -bc_outlet_type vacuum")
    assert np.array(sorted(face[:1] for face in faces(process).values())).ravel() == approx([1, 1, 1, 1, 2, 2, 3, 3])
    assert boundary_areas(process)["outlet"] == approx(3)


@pytest.mark.parametrize("name,text,words", [
    ("part.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", ["line 4", "'4'"]),
    ("part.obj", "v 0,5 0 0\n", ["line 1", "decimal points"]),
    ("part.stl", "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\n", ["cut short"])])
def test_a_faulty_line_is_named(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    message = refusal(launch("gsis", "-mesh", tmp_path / name, "-check"))
    assert all(word in message for word in words), message


def test_a_binary_stl_file_may_begin_with_solid(tmp_path):
    path = cad.binary_stl(tmp_path / "cube.stl", cad.box((0, 0, 0), (1, 2, 3)))
    path.write_bytes(b"solid" + path.read_bytes()[5:])
    assert sum(face[0] for face in listed(path).values()) == approx(22)
