"""gsis-plot, as a user runs it, and the geometry behind its slices."""
import re
import shlex
import shutil
import sys

import meshio
import numpy as np
import pytest
from harness import BUILD, ROOT, launch, solve
from PIL import Image

sys.path.insert(0, str(ROOT / "src/app"))
from gsis_tools.plot.fields import read_fields  # noqa: E402
from gsis_tools.plot.section import cut  # noqa: E402
from gsis_tools.plot.walls import read_walls  # noqa: E402
from gsis_tools.results import Result, read_columns  # noqa: E402

BOX = " ".join(f"-bc_{side}_type wall" for side in ("left", "right", "front", "back", "bottom", "top"))


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    solve(folder / "plates", "-case plates -bc_left_temperature 1.5")
    solve(folder / "cis", "-case plates -bc_left_temperature 1.5 -scheme cis -max_it 5", status=2)
    solve(folder / "si", "-case plates -gas He,Ar -units si -pressure 10 -mesh_scale 0.01 -bc_left_temperature 400")
    solve(folder / "cylinder", "-case cylinder -mach 0.1 -mole_fractions 0.9,0.1 -mesh_parameters nx=12,ny=6")
    solve(folder / "box", f"{BOX} -bc_top_temperature 1.2 -max_it 1 -mesh_parameters nx=2 -mesh",
          ROOT / "tests/meshes/mixed.geo", status=2)
    return folder


def plot(runs, options, status=0):
    process = launch("gsis-plot", *shlex.split(options), cwd=runs)
    assert process.returncode == status, process.stdout + process.stderr
    assert status or not process.stderr
    return process


@pytest.mark.parametrize("name, pictures", [("plates", {"profiles", "history"}),
                                            ("cylinder", {"contours", "loads", "history"})])
def test_every_picture_that_a_folder_allows_is_drawn_whole(runs, name, pictures):
    plot(runs, name)
    assert {path.stem for path in (runs / name).glob("*.png")} == pictures
    for picture in pictures:
        pixels = np.asarray(Image.open(runs / name / f"{picture}.png").convert("RGB")).astype(int)
        assert min(pixels[[0, -1]].min(), pixels[:, [0, -1]].min()) > 245, "something touches the edge"
        assert (np.ptp(pixels, axis=2) > 60).mean() > 0.002, "nothing is drawn in colour"


def test_the_light_species_is_above_the_line_of_symmetry(runs):
    plot(runs, "cylinder -fields n -range 0,1 -output halves.png")
    red, green, blue = np.asarray(Image.open(runs / "halves.png").convert("RGB")).astype(int).transpose(2, 0, 1)
    dense, thin = (np.nonzero(mask)[0] for mask in (green > blue + 100, (blue > green + 50) & (red > green)))
    assert min(len(dense), len(thin)) > 0.15 * red.size
    assert np.percentile(dense, 95) < np.percentile(thin, 5)


def test_a_logarithmic_colour_bar_has_round_ticks(runs):
    plot(runs, "cylinder -fields n -log -range 0.0123,45.6 -output log.svg")
    assert {"0.1", "1", "10"} <= set(re.findall(r"<!-- ([\d.]+) -->", (runs / "log.svg").read_text()))


def test_loads_are_drawn_for_each_species(runs):
    plot(runs, "cylinder -kind loads -fields incident_flux -output flux.svg")
    assert all(f"cylinder, {name}" in (runs / "flux.svg").read_text() for name in ("light", "heavy"))


def test_axes_carry_si_units(runs):
    plot(runs, "si -fields T,qx -output si.svg")
    text = (runs / "si.svg").read_text()
    for label in ("$x$ (m)", "temperature $T$ (K)", "heat flux $q_x$ (W/m²)", "He", "Ar"):
        assert f"<!-- {label} -->" in text


def test_runs_share_a_figure_that_names_the_unconverged(runs):
    plot(runs, "plates cis -labels GSIS,CIS -kind history -output both.svg")
    text = (runs / "both.svg").read_text()
    assert "<!-- GSIS -->" in text and "<!-- CIS (not converged) -->" in text


@pytest.mark.parametrize("encoding, delimiter", [("utf-8-sig", ","), ("utf-8", "\t"), ("cp1252", ";")])
def test_points_are_read_as_spreadsheets_save_them(tmp_path, encoding, delimiter):
    text = '# 20 °C\r\n"x", T_1\r\n0.25,1.5e0\r\n,\r\n0.5, 2\r\n'.replace(",", delimiter)
    (tmp_path / "points.csv").write_bytes(text.encode(encoding))
    columns = read_columns(tmp_path / "points.csv", ("x", "T_1"), BUILD)
    assert {name: list(values) for name, values in columns.items()} == {"x": [0.25, 0.5], "T_1": [1.5, 2]}


def test_points_are_drawn_or_the_reason_is_given(runs):
    (runs / "dsmc.csv").write_text("x,T_1\n0.5,1.25\n")
    plot(runs, "plates -fields T -points dsmc.csv -output points.svg")
    assert "<!-- dsmc, light -->" in (runs / "points.svg").read_text()
    assert "no column for any curve" in plot(runs, "plates -fields n -points dsmc.csv", status=1).stderr


@pytest.mark.parametrize("normal, position", [(0, 0.3), (1, 0.5), (2, 0), (2, 0.7), (2, 1)])
def test_a_slice_of_mixed_cells_covers_the_cube_once(runs, normal, position):
    section = cut(read_fields(Result(runs / "box")), normal, position)
    a, b, c = (section.points[corner] for corner in section.triangles.T)
    areas = ((b - a)[:, 0] * (c - a)[:, 1] - (b - a)[:, 1] * (c - a)[:, 0]) / 2
    assert areas.min() > -1e-12 and areas.sum() == pytest.approx(1, abs=1e-9)
    x, y = np.linspace(0.05, 0.95, 7), np.linspace(0.1, 0.9, 5)
    linear = section.points @ [[2], [-3]]
    assert section.on_grid(linear, x, y)[..., 0] == pytest.approx(2 * x - 3 * y[:, None], abs=1e-6)


def test_the_walls_of_mixed_cells_enclose_the_cube(runs):
    walls = read_walls(Result(runs / "box"), [])
    assert np.linalg.norm(walls.areas, axis=1).sum() == pytest.approx(6)
    assert (walls.areas * walls.corners[:, 0]).sum() / 3 == pytest.approx(1)
    assert sum(map(len, meshio.read(runs / "box/walls.xdmf").cell_data["pressure"])) == len(walls.areas)
    plot(runs, "box -kind walls -output walls.svg")
    assert "wall pressure" in (runs / "walls.svg").read_text()


@pytest.mark.parametrize("options, cause", [
    ("nowhere", "no such folder"),
    ("plates -fields Temp", "'Temp' is unknown"),
    ("plates si", "one is in SI"),
    ("box -kind contours -slice z=2", "misses the mesh"),
    ("cylinder -kind walls", "has no walls.xdmf"),
    ("box -kind walls -view 1,2", "expected three numbers"),
    ("box -kind walls -boundaries top -view 0,0,1", "No face shows its wetted side"),
])
def test_mistakes_are_named(runs, options, cause):
    assert cause in plot(runs, options, status=1).stderr


def test_a_damaged_field_file_is_named(runs, tmp_path):
    shutil.copy(runs / "cylinder/summary.json", tmp_path)
    (tmp_path / "fields.h5").write_bytes((runs / "cylinder/fields.h5").read_bytes()[:3000])
    assert "fields.h5 is damaged" in plot(runs, f"{tmp_path} -kind contours", status=1).stderr
