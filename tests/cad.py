"""Makes CAD files for the tests, and reads what -check says of them."""
import re
import shlex
import struct

import numpy as np

from harness import ROOT, launch


def export(folder, name, script):
    """Has Gmsh write the geometry of an OpenCASCADE script into a file of that name."""
    source = folder / f"{name}.geo"
    source.write_text(f'SetFactory("OpenCASCADE");\n{script}\n')
    process = launch("gmsh", "-0", source, "-o", folder / name)
    assert process.returncode == 0, process.stdout + process.stderr
    return folder / name


def box(lower, upper):
    """Its triangles, anticlockwise from outside. The two at the lower x come first, and those at the upper x next."""
    triangles = []
    for axis in range(3):
        for side, bound in enumerate((lower, upper)):
            quad = np.zeros((4, 3))
            quad[:, axis] = bound[axis]
            for k, ends in ((1, (lower, upper, upper, lower)), (2, (lower, lower, upper, upper))):
                quad[:, (axis + k) % 3] = [end[(axis + k) % 3] for end in ends]
            quad = quad if side else quad[::-1]
            triangles += [quad[[0, 1, 2]], quad[[0, 2, 3]]]
    return np.array(triangles)


def turned(profile, segments):
    """The triangles of a list of (x, radius), from the axis to the axis, turned about x as a CAD program would."""
    angles = 2 * np.pi * np.arange(segments) / segments
    rings = [np.column_stack([np.full(segments, x), r * np.cos(angles), r * np.sin(angles)]) + 0.0 for x, r in profile]
    triangles = []
    for a, b in zip(rings, rings[1:]):
        triangles += [*np.stack([a, np.roll(a, -1, 0), b], 1), *np.stack([np.roll(a, -1, 0), np.roll(b, -1, 0), b], 1)]
    return np.array([corners for corners in triangles if len({*map(tuple, corners)}) == 3])


def areas(triangles):
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def binary_stl(path, triangles):
    records = (struct.pack("<12fH", 0, 0, 0, *corners.flat, 0) for corners in triangles)
    path.write_bytes(b"made by a test".ljust(80) + struct.pack("<I", len(triangles)) + b"".join(records))
    return path


def text_stl(path, solids):
    lines = []
    for name, triangles in solids.items():
        lines.append(f"solid {name}")
        for corners in triangles:
            lines += ["facet normal 0 0 0", "outer loop", *(f"vertex {x} {y} {z}" for x, y, z in corners), "endloop",
                      "endfacet"]
        lines.append(f"endsolid {name}")
    path.write_text("\n".join(lines) + "\n")
    return path


def convert(folder, script):
    """The STEP file of a script in tests/meshes."""
    step = folder / f"{script}.step"
    process = launch("gmsh", "-0", ROOT / f"tests/meshes/{script}.geo", "-o", step)
    assert process.returncode == 0, process.stdout + process.stderr
    return step


def transmission(run):
    return run.summary["passage"]["transmission_probability"]


def check(path, options="", ranks=1):
    process = launch("gsis", "-mesh", path, "-check", "-gas", "Ar", *shlex.split(options), ranks=ranks)
    assert process.returncode == 0, process.stderr
    return process


def faces(process):
    """By number: the area, the centre and the boundary."""
    rows = re.findall(r"^ +(\d+) +(\S+) +(\S+) +(\S+) +(\S+)  (.*)", process.stdout, re.M)
    return {int(row[0]): (float(row[1]), [float(x) for x in row[2:5]], row[5]) for row in rows}


def boundary_areas(process):
    return {name: float(area) for name, area in re.findall(r"^  (\w+) +\w+ +area (\S+)", process.stdout, re.M)}


def cells(process):
    return int(re.search(r"Mesh: (\d+) cells", process.stdout)[1])
