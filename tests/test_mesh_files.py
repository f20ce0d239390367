"""Meshes as people have them give the clean mesh's flow; broken ones give one clear message."""
import re
import subprocess
import sys
from dataclasses import dataclass, field

import numpy as np
import pytest

from harness import launch, refusal, solve

RANKS = pytest.mark.parametrize("ranks", [1, 2])
NX, NY = 6, 3
FLOW = "-case channel -gas Ar -kn 1 -tol 1e-9"
CONDITIONS = ("-bc_{0}_type pressure -bc_{0}_pressure 1 -bc_{1}_type pressure -bc_{1}_pressure 0.5 -bc_{2}_type wall"
              " -units reference -gas Ar -kn 1 -tol 1e-9")

GEOMETRY = f"""nx = {NX};
Point(1) = {{0, 0, 0}}; Point(2) = {{5, 0, 0}}; Point(3) = {{5, 1, 0}}; Point(4) = {{0, 1, 0}};
Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 1}};
Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}};
Transfinite Curve{{1, 3}} = nx + 1; Transfinite Curve{{2, 4}} = {NY + 1};
Transfinite Surface{{1}}; Recombine Surface{{1}};
"""
BOUNDARIES = 'Physical Curve("inlet") = {4}; Physical Curve("outlet") = {2}; Physical Curve("walls") = {1, 3};\n'
SCRIPT = GEOMETRY + BOUNDARIES + 'Physical Surface("gas") = {1};\n'


@dataclass
class Msh:
    """The same channel in format 2.2, to be edited before it is written. Elements are (group, nodes)."""
    nodes: dict = field(default_factory=lambda: {
        (i, j): [5 * i / NX, j / NY, 0] for j in range(NY + 1) for i in range(NX + 1)})
    cells: list = field(default_factory=lambda: [
        (4, [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)]) for j in range(NY) for i in range(NX)])
    faces: list = field(default_factory=lambda: [
        *((group, [(i, j), (i, j + 1)]) for group, i in ((1, 0), (2, NX)) for j in range(NY)),
        *((3, [(i, j), (i + 1, j)]) for j in (0, NY) for i in range(NX))])
    names: dict = field(default_factory=lambda: {1: "inlet", 2: "outlet", 3: "walls"})
    stride: int = 1

    def text(self):
        tags = {key: 1 + self.stride * n for n, key in enumerate(self.nodes)}
        elements = [f"{1 + self.stride * n} {len(nodes) - 1} 2 {group} {group or 1} "
                    + " ".join(str(tags[key]) for key in nodes)
                    for n, (group, nodes) in enumerate(self.faces + self.cells)]
        sections = {"PhysicalNames": [f'1 {group} "{name}"' for group, name in self.names.items()],
                    "Nodes": [f"{tags[key]} {x!r} {y!r} {z!r}" for key, (x, y, z) in self.nodes.items()],
                    "Elements": elements}
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
            "\n".join([f"${name}", str(len(rows)), *rows, f"$End{name}\n"]) for name, rows in sections.items())


def write(path, content):
    content = content.text() if isinstance(content, Msh) else content
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def export(path, settings="", after=""):
    """Has Gmsh itself mesh the script and save it."""
    script = write(path.with_name("export.geo"), f'{SCRIPT}{settings}\nMesh 2;\n{after}\nSave "{path.name}";\n')
    program = ("import ctypes as c, ctypes.util as u, sys; g = c.CDLL(u.find_library('gmsh')); e = c.byref(c.c_int());"
               "g.gmshInitialize(0, None, 0, None, None); g.gmshOpen(sys.argv[1].encode(), e)")
    subprocess.run([sys.executable, "-c", program, script], check=True, capture_output=True, timeout=60)
    return path


def loads(result, names=("inlet", "outlet", "walls")):
    return np.array([[b["area"], *b["mass_flow"], *b["force"], b["heat"]] for b in map(result.boundaries.get, names)])


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    return loads(solve(folder / "out", FLOW, "-mesh", write(folder / "clean.msh", Msh())))


@pytest.fixture
def ranks():
    return 1


@pytest.fixture
def same(tmp_path, clean, ranks):
    def check(mesh, *more):
        result = solve(tmp_path / "out", FLOW, "-mesh", mesh, *more, ranks=ranks)
        assert result.summary["cells"] == NX * NY
        np.testing.assert_allclose(loads(result), clean, rtol=1e-6, atol=1e-7)
        return result
    return check


@pytest.fixture
def refused(tmp_path, ranks):
    def check(mesh, words, *more):
        process = launch("gsis", *FLOW.split(), "-mesh", mesh, "-output", tmp_path / "out", *more, ranks=ranks,
                         timeout=60)
        assert all(word in refusal(process) for word in words), process.stderr
        assert not (tmp_path / "out").exists()
    return check


def edited(**changes):
    """An Msh with each named member passed through a function."""
    mesh = Msh()
    for member, change in changes.items():
        setattr(mesh, member, change(getattr(mesh, member)))
    return mesh


def moved(key, position):
    return edited(nodes=lambda nodes: {**nodes, key: position})


def with_group(name, faces):
    return edited(faces=lambda old: old + [(5, nodes) for nodes in faces], names=lambda names: {**names, 5: name})


INTERIOR = with_group("cut", [[(2, j), (2, j + 1)] for j in range(NY)])
FLOOR = with_group("floor", [[(i, 0), (i + 1, 0)] for i in range(NX)])

FORMS = {
    "clockwise.msh": edited(cells=lambda cells: [(g, nodes[::-1]) for g, nodes in cells]),
    "mixed_orientation.msh": edited(cells=lambda cells: [(g, v[::(-1)**n]) for n, (g, v) in enumerate(cells)]),
    "shuffled.msh": edited(cells=lambda cells: [cells[5 * n % len(cells)] for n in range(len(cells))]),
    "gaps.msh": Msh(stride=100003),
    "unused_node.msh": moved("stray", [9, -9, 9]),
    "two_cell_groups.msh": edited(cells=lambda cells: cells + [(6, nodes) for _, nodes in cells[:5]]),
    "no_gas_group.msh": edited(cells=lambda cells: [(0, nodes) for _, nodes in cells]),
    "interior_faces.msh": INTERIOR,
    "overlap_without_condition.msh": with_group("all", [nodes for _, nodes in Msh().faces]),
    "raised.msh": edited(nodes=lambda nodes: {key: [x, y, 2.5] for key, (x, y, _) in nodes.items()}),
    "crlf.msh": Msh().text().replace("\n", "\r\n"),
    "blank_first_line.msh": "\ufeff\n" + Msh().text(),
    "a name.MSH": Msh(),
    "built_in.geo": SCRIPT,
    "open_cascade.geo": 'SetFactory("OpenCASCADE");\n' + SCRIPT,
    "meshes_itself.geo": SCRIPT + "Mesh 2;\nCoherence Mesh;\n",
    "no_gas_group.geo": GEOMETRY + BOUNDARIES,
    "second_order.geo": SCRIPT + "Mesh.ElementOrder = 2;",
    "notepad.geo": ("\ufeff" + SCRIPT.replace("\n", "\r\n") + "// no final newline").encode(),
}


@RANKS
@pytest.mark.parametrize("name", FORMS)
def test_form(tmp_path, same, name):
    stderr = same(write(tmp_path / name, FORMS[name])).process.stderr
    assert ("corners" in stderr) == name.startswith("second_order")


EXPORTS = {
    "text22": ("Mesh.MshFileVersion = 2.2;", ""),
    "text41": ("Mesh.MshFileVersion = 4.1;", ""),
    "binary22": ("Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;", ""),
    "binary41": ("Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;", ""),
    "second_order": ("Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;", ""),
    "partitioned22": ("Mesh.MshFileVersion = 2.2;", "PartitionMesh 3;"),
    "partitioned41": ("Mesh.PartitionCreateGhostCells = 1;", "PartitionMesh 3;"),
}


@RANKS
@pytest.mark.parametrize("name", EXPORTS)
def test_saved_by_gmsh(tmp_path, same, name):
    assert "inside the gas" not in same(export(tmp_path / "mesh.msh", *EXPORTS[name])).process.stderr


def test_crlf_41(tmp_path, same):
    mesh = export(tmp_path / "mesh.msh")
    same(write(mesh, mesh.read_bytes().replace(b"\n", b"\r\n")))


@RANKS
def test_unv(tmp_path, same):
    same(export(tmp_path / "mesh.unv", "Mesh.SaveGroupsOfElements = 1;"))


@RANKS
@pytest.mark.parametrize("name,content,names,keys", [
    ("numbers.msh", Msh(names={}), "123", "123"),
    ("spaces.msh", Msh(names={1: "Gas In", 2: "OUT", 3: "Wall-1"}), ("Gas In", "OUT", "Wall-1"),
     ("gas_in", "out", "wall_1")),
    ("medit.mesh", None, "123", "123"),
    ("nastran.bdf", None, "123", "123")])
def test_group_names(tmp_path, clean, name, content, names, keys, ranks):
    mesh = write(tmp_path / name, content) if content else export(
        tmp_path / name, "Mesh.SaveElementTagType = 2; Mesh.BdfFieldFormat = 2;")
    result = solve(tmp_path / "out", CONDITIONS.format(*keys), "-mesh", mesh, ranks=ranks)
    np.testing.assert_allclose(loads(result, names), clean, rtol=1e-6, atol=1e-7)


def test_overlap_with_equal_conditions(tmp_path, clean):
    result = solve(tmp_path / "out", CONDITIONS.format("inlet", "outlet", "walls"), "-bc_floor_type", "wall",
                   "-mesh", write(tmp_path / "m.msh", FLOOR))
    np.testing.assert_allclose(loads(result, ("walls", "floor")).sum(axis=0), clean[2], rtol=1e-6, atol=1e-7)


@RANKS
def test_check_describes_the_case_in_metres_and_writes_nothing(tmp_path, ranks):
    options = "-check -case channel -gas Ar -units si -pressure 10 -mesh_scale 1e-3 -mesh"
    process = launch("gsis", *options.split(), write(tmp_path / "m.msh", Msh()), ranks=ranks, cwd=tmp_path)
    assert process.returncode == 0, process.stderr
    for line in (r"18 cells.*\[0\.?, 0\.005\] x \[0\.?, 0\.001\] m\n", r"inlet +pressure +area 0\.001\n",
                 r"walls +wall +area 0\.01\n", r"Kn: ", r"Velocity grid of Ar", r"memory needed: [\d.]+ GB"):
        assert len(re.findall(line, process.stdout)) == 1, process.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["m.msh"]


@RANKS
def test_check_lists_the_boundaries_of_a_new_mesh(tmp_path, ranks):
    mesh = write(tmp_path / "m.msh", Msh(names={1: "Gas In", 3: "walls"}))
    process = launch("gsis", "-check", "-mesh", mesh, ranks=ranks, cwd=tmp_path)
    assert "-bc_gas_in_type" in refusal(process)
    listed = re.findall(r"  (\S.*?) +area ([\d.]+), centre \(([\d.]+),.*-bc_(\w+)_", process.stdout)
    assert [(name, float(area), float(x), key) for name, area, x, key in listed] == [
        ("Gas In", 1, 0, "gas_in"), ("2", 1, 5, "2"), ("walls", 10, 2.5, "walls")]


def test_a_numbered_group_keeps_its_own_options(tmp_path, clean):
    """PETSc would hand -bc_end_pressure to a boundary "end 2" as well."""
    mesh = write(tmp_path / "m.msh", Msh(names={1: "end 2", 2: "end", 3: "walls"}))
    case = write(tmp_path / "c.yaml", "bc: {end: {type: pressure, pressure: 0.5}, end_2: {type: pressure}}")
    result = solve(tmp_path / "out", "-gas Ar -kn 1 -tol 1e-9 -bc_walls_type wall -mesh", mesh, "-case", case)
    np.testing.assert_allclose(loads(result, ("end 2", "end", "walls")), clean, rtol=1e-6, atol=1e-7)


def test_script_saves_nothing_and_does_not_exit(tmp_path, same):
    write(tmp_path / "parts/groups.geo", BOUNDARIES + 'Save "inner.msh";')
    write(tmp_path / "parts/shape.geo", GEOMETRY)
    precious = write(tmp_path / "run/old.msh", "precious")
    script = 'Include StrCat("../parts/", "shape.geo");\nInclude "../parts/groups.geo";\n'
    script += 'Mesh 2;\nSave "old.msh";\nExit;'
    same(write(tmp_path / "run/main.geo", script))
    assert precious.read_text() == "precious" and not (tmp_path / "parts/inner.msh").exists()


def test_script_merges_a_mesh(tmp_path, same):
    write(tmp_path / "m.msh", Msh())
    same(write(tmp_path / "m.geo", 'Merge "m.msh"; Save "copy.msh";'))


@pytest.mark.parametrize("definition", ["nx = 2;", "DefineConstant[ nx = {2, Name \"nx\"} ];",
                                        "If (!Exists(nx)) nx = 2; EndIf"])
def test_parameters_reach_the_script(tmp_path, same, definition):
    same(write(tmp_path / "m.geo", SCRIPT.replace(f"nx = {NX};", definition)), "-mesh_parameters", f"nx={NX}")


def test_a_mesher_that_may_crash(tmp_path):
    script = PENTAGON.replace("1e-9", "0.4") + BOUNDARIES.replace("1, 3", "1, 3, 5") + "Mesh.Algorithm = 8;"
    result = solve(tmp_path / "out", "-case channel -gas Ar -kn 1 -tol 1e-3 -mesh", write(tmp_path / "m.geo", script))
    assert result.boundaries["inlet"]["area"] == pytest.approx(2 * np.sin(0.5))


# If this runs as a script, it leaves a file.
MARKER = 'Printf("ran") > "{}";\n'


@pytest.mark.parametrize("extension", [".msh", ".unv", ".mesh", ".vtk", ".bdf", ".stl", ".cgns", ".su2", ".inp", ""])
def test_a_mesh_never_runs(tmp_path, refused, extension):
    refused(write(tmp_path / f"m{extension}", MARKER.format(tmp_path / "ran") + SCRIPT), [f"m{extension}"])
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name,content", [("m.msh", Msh()), ("m.geo", SCRIPT)])
def test_an_options_file_never_runs(tmp_path, same, name, content):
    write(tmp_path / f"{name}.opt", MARKER.format(tmp_path / "ran"))
    same(write(tmp_path / name, content))
    assert not (tmp_path / "ran").exists()


def test_the_marker_works(tmp_path, same):
    same(write(tmp_path / "m.geo", MARKER.format(tmp_path / "ran") + SCRIPT))
    assert (tmp_path / "ran").exists()


ROD = 'SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 1, 0, 0, 1}; Mesh.MeshSizeMax = 1e-3;'
PENTAGON = """For i In {1:5}
  Point(i) = {Cos(i), Sin(i), 0, 1e-9};
EndFor
For i In {1:5}
  Line(i) = {i, i % 5 + 1};
EndFor
Curve Loop(1) = {1:5}; Plane Surface(1) = {1};"""

FAULTS = {
    "unassigned.msh": (edited(faces=lambda faces: faces[:-2]), ["2 boundary faces", "(3.75, 1)"]),
    "conflict.msh": (FLOOR, ["6 boundary faces", '"floor"', '"walls"', "(0.416667, 0)"], "-bc_floor_type", "symmetry"),
    "condition_inside.msh": (INTERIOR, ["-bc_cut_type", "inside the gas"], "-bc_cut_type", "reservoir"),
    "same_key.msh": (Msh(names={1: "inlet", 2: "Inlet", 3: "walls"}), ['"Inlet"', "-bc_inlet_"]),
    "folded.msh": (moved((2, 1), [3.2, 1 / NY, 0]), ["cells are folded", "one at ("]),
    "flat.msh": (edited(nodes=lambda nodes: {(i, j): [p[0], 0 if j == 1 else p[1], 0] for (i, j), p in nodes.items()}),
                 ["6 cells are of zero volume", "(0.416667, 0)"]),
    "not_finite.msh": (moved((2, 1), [float("nan"), 0, 0]), ["1 node", "finite"]),
    "bent.msh": (moved((2, 1), [5 / 3, 1 / NY, 0.1]), ["z must be constant"]),
    "only_boundary.msh": (Msh(cells=[]), ["Physical Surface"]),
    "below_axis.msh": (moved((2, 0), [5 / 3, -0.1, 0]), ["1 node is below the axis", "-0.1"], "-axisymmetric"),
    "empty.msh": ("", ["is empty"]),
    "parameters.msh": (Msh(), ["-mesh_parameters", ".geo"], "-mesh_parameters", "nx=3"),
    "mistyped.geo": (SCRIPT + "// nxx", ["'nxx'", "'nx'"], "-mesh_parameters", "nxx=3"),
    "fraction.geo": (SCRIPT, ["nx=2.5", "whole"], "-mesh_parameters", "nx=2.5"),
    "syntax.geo": (SCRIPT + 'Save "a.msh";\nPoint(9) = {0, 0;\n', ["'syntax.geo', line 10"]),
    "self.geo": ('Include "self.geo";', ["includes itself"]),
    "nothing.geo": ("a = 1;", ["no curve"]),
    "long.geo": (SCRIPT, ["1e+12 cells", "GB"], "-mesh_parameters", "nx=1e12"),
    "block.geo": (SCRIPT.replace(f"nx = {NX}", "nx = 1e5").replace(f"= {NY + 1}", "= 100001"), ["1e+10 cells", "GB"]),
    "fine_surface.geo": (PENTAGON + '\nMesh 2;\nSave "a.msh";', ["too large", "GB"]),
    "fine_volume.geo": (ROD, ["too large", "GB"]),
}


@RANKS
@pytest.mark.parametrize("name", FAULTS)
def test_fault(tmp_path, refused, name):
    content, words, *more = FAULTS[name]
    refused(write(tmp_path / name, content), [name, *words], *more)


@RANKS
@pytest.mark.parametrize("name,settings", [("m.msh", EXPORTS["text22"][0]), ("m.msh", EXPORTS["binary41"][0]),
                                           ("m.unv", ""), ("m.mesh", "")])
def test_truncated(tmp_path, refused, name, settings):
    whole = export(tmp_path / name, settings).read_bytes()
    for share in (0.3, 0.9):
        refused(write(tmp_path / name, whole[:int(share * len(whole))]), [name])


DUCT = """Merge "cube.stl";
If (remesh) ClassifySurfaces{40 * Pi / 180, 1, 1, Pi}; CreateGeometry; EndIf
Surface Loop(1) = Surface{:}; Volume(1) = {1}; Mesh.MeshSizeMax = 0.5;
Physical Surface("wall") = Surface{:}; Physical Volume("gas") = {1};
"""


@pytest.mark.parametrize("remesh", [0, 1])
def test_script_fills_an_stl(tmp_path, remesh):
    facets = ""
    for axis in range(3):
        for level in (0, 1):
            for triangle in ([(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]):
                corners = [np.roll([level, u, v], axis) for u, v in triangle[::2 * level - 1]]
                loop = "".join("vertex {} {} {}\n".format(*corner) for corner in corners)
                facets += f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n"
    write(tmp_path / "cube.stl", f"solid cube\n{facets}endsolid cube\n")
    script = write(tmp_path / "m.geo", f"remesh = {remesh};\n{DUCT}")
    result = solve(tmp_path / "out", "-gas Ar -kn 1 -bc_wall_type wall -mesh", script)
    assert result.summary["dimension"] == 3 and result.boundaries["wall"]["area"] == pytest.approx(6, rel=1e-12)


@RANKS
def test_a_face_of_three_cells(tmp_path, refused):
    mesh = moved("tip", [5 / 3, -1, 0])
    mesh.cells.append((4, [(2, 0), "tip", (2, 1)]))
    refused(write(tmp_path / "m.msh", mesh), ["1 face is shared by more than two cells", "(1.66667, 0.166667)"])


def closed_solid(folder, points, cell_type, cells, faces):
    """Checks a case in cells of one of Gmsh's types, and returns the area of its wall. Nodes count from 1."""
    elements = [(len(face) - 1, face) for face in faces] + [(cell_type, cell) for cell in cells]
    rows = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(points),
            *(f"{n} {x} {y} {z}" for n, (x, y, z) in enumerate(points, 1)), "$EndNodes", "$Elements", len(elements),
            *(f"{n} {kind} 2 1 1 {' '.join(map(str, nodes))}" for n, (kind, nodes) in enumerate(elements, 1)),
            "$EndElements\n"]
    mesh = write(folder / "solid.msh", "\n".join(map(str, rows)))
    process = launch("gsis", *"-check -gas Ar -bc_1_type wall -mesh".split(), mesh)
    assert process.returncode == 0, process.stderr
    return float(re.search(r"wall +area ([\d.]+)", process.stdout)[1])


def test_a_hexahedron_with_a_collapsed_edge(tmp_path):
    """It has two squares, two triangles, and two warped faces whose area vectors are (1, 1/4, 1/4) but for signs."""
    points = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (0.5, 1, 1)]
    faces = [(1, 2, 3, 4), (5, 6, 7, 7), (1, 2, 6, 5), (2, 3, 7, 6), (3, 4, 7, 7), (4, 1, 5, 7)]
    area = closed_solid(tmp_path, points, 5, [(1, 2, 3, 4, 5, 6, 7, 7)], faces)
    assert area == pytest.approx(3 + 2 * np.sqrt(9 / 8), rel=1e-5)


def test_a_cone_with_hundreds_of_edges_at_its_tip(tmp_path):
    """The triangles of an STL file often fan out like this. Each cell is listed twice, with its nodes in two orders."""
    count = 300
    half = np.pi / count
    points = [(0, 0, 0), (0, 0, 1), *((np.cos(2 * k * half), np.sin(2 * k * half), 0) for k in range(count))]
    rim = [(3 + k, 3 + (k + 1) % count) for k in range(count)]
    cells = [(1, 2, a, b) for a, b in rim] + [(b, 1, a, 2) for a, b in rim]
    area = closed_solid(tmp_path, points, 4, cells, [(tip, a, b) for tip in (1, 2) for a, b in rim])
    assert area == pytest.approx(count * np.sin(half) * (np.cos(half) + np.hypot(1, np.cos(half))), rel=1e-5)
