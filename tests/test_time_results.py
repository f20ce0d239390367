"""What a run in time writes, and what gsis-plot and gsis-study make of it."""
import csv
import json
import math
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
import numpy as np
import pytest
from PIL import Image, ImageSequence

from harness import ROOT, launch, refusal, solve

TUBE = "-case shock_tube -mesh_parameters nx=20 -ts_rtol 1e-2"
VESSEL = (f"-mesh {ROOT}/tests/meshes/vessel.geo -mesh_parameters size=1 -axisymmetric -units si -gas N2 "
          "-pressure 1e-6 -velocity_refinement 0.3 -bc_wall_type wall -bc_lid_type wall "
          "-bc_pump_type pump -bc_pump_pumping_speed 2")
TIME_CONSTANT = 7 * math.pi / 2


def series(folder):
    return np.genfromtxt(folder / "series.csv", delimiter=",", names=True)


def collection(path):
    """By time, the arrays that ParaView would read."""
    def read(item):
        name, dataset = item.text.split(":")
        with h5py.File(path.parent / name) as file:
            assert file[dataset].shape == tuple(map(int, item.get("Dimensions").split()))
            return file[dataset][()]

    frames = ElementTree.parse(path).find("Domain/Grid[@CollectionType='Temporal']")
    return {float(grid.find("Time").get("Value")):
            {part.get("Name", part.tag): read(part[0]) for part in grid if len(part)} for grid in frames}


@pytest.fixture(scope="module")
def coated(tmp_path_factory):
    """A bend in 3D, whose sites fill."""
    return solve(tmp_path_factory.mktemp("coated"), "-case elbow -mesh_size 0.9 -velocity_refinement 0.2 "
                 "-bc_wall_sites 1e6 -bc_wall_sticking 0.1 -bc_wall_film_density 2 -initial_pressure 0 "
                 "-ts_max_time 1e8 -ts_rtol 1e-2 -output_times 0,2e7", ranks=2)


def test_frames_are_result_folders_that_share_a_mesh(coated):
    fields, walls = (collection(coated.folder / f"{name}_in_time.xdmf") for name in ("fields", "walls"))
    rows = series(coated.folder)
    assert list(fields) == list(walls) == coated.summary["output_times"] == [0, 2e7, 1e8]
    for number, moment in enumerate(fields):
        folder, row = coated.folder / f"times/{number:04}", rows[rows["t"] == moment]
        assert json.loads((folder / "summary.json").read_text())["time"] == moment
        assert np.array_equal(np.concatenate(meshio.read(folder / "fields.xdmf").cell_data["p"]), fields[moment]["p"])
        with h5py.File(folder / "fields.h5") as file:
            assert file["mesh"].file.filename.endswith("mesh.h5")
            mean = np.average(file["fields/p"], weights=file["mesh/volumes"])
        assert mean == pytest.approx(row["p"], rel=0.05, abs=1e-9)
        loads = np.genfromtxt(folder / "loads_wall.csv", delimiter=",", names=True)
        assert walls[moment]["coverage_1"] == pytest.approx(loads["coverage_1"])
        for name in ("coverage_1", "deposit_1", "film_thickness"):
            assert row[f"wall_{name}"] == pytest.approx(np.average(loads[name], weights=loads["area"]))
    assert rows["wall_film_thickness"] == pytest.approx(1e6 * rows["wall_coverage"] / 2, rel=1e-3)


def test_an_animation_keeps_its_scale(coated, tmp_path):
    """Each frame's walls are of almost one coverage, so scales of their own would give them all colours."""
    process = launch("gsis-plot", coated.folder, "-output", tmp_path / "walls.gif", "-fields", "coverage", "-dpi", 40)
    assert process.returncode == 0, process.stderr
    with Image.open(tmp_path / "walls.gif") as movie:
        yellow = [np.sum(np.array(frame.convert("RGB"), int) @ (1, 1, -3) > 250)
                  for frame in ImageSequence.Iterator(movie)]
    assert len(yellow) == 3 and yellow[2] > 5 * yellow[0] > 0


def test_pictures_of_a_run_in_time(tmp_path):
    solve(tmp_path, f"{TUBE} -output_interval 0.1")

    def plot(*words):
        return launch("gsis-plot", tmp_path, "-dpi", 30, "-format", "svg", *words)

    pictures = [line.split("/")[-1] for line in plot().stdout.splitlines()]
    assert pictures == ["series.svg", "profiles.svg", "animation.gif"]
    assert plot("-time", "0,0.11", "-fields", "n").returncode == 0
    assert "t = 0.1 " in (tmp_path / "compare_profiles.svg").read_text()
    # As while the run goes on.
    (tmp_path / "summary.json").unlink()
    with open(tmp_path / "series.csv", "a") as file:
        file.write("0.16,0.5")
    assert plot("-kind", "series", "-fields", "mass_flow,energy").returncode == 0
    assert "right" in (tmp_path / "series.svg").read_text()


def test_a_study_tabulates_the_time_to_a_pressure(tmp_path):
    process = launch("gsis-study", *VESSEL.split(), "-ts_max_time", "30", "-target_pressure", "2e-9mbar",
                     "-vary", "bc_wall_temperature=300", "-output", tmp_path)
    assert process.returncode == 0, process.stderr
    row, = csv.DictReader((tmp_path / "study.csv").open())
    assert float(row["time_to_pressure"]) == pytest.approx(TIME_CONSTANT * math.log(5), rel=0.01)
    assert float(row["time_constant"]) == pytest.approx(TIME_CONSTANT, rel=0.01)
    rows = series(tmp_path / row["folder"])
    names = [name for name in row if name.split("_")[0] in ("wall", "lid", "pump")]
    assert rows.dtype.names[:3 + len(names)] == ("t", "p", "p_1", *names)
    last = [rows[name][-1] for name in names]
    assert last == pytest.approx([float(row[name]) for name in names], rel=1e-3, abs=1e-15)


def test_a_steady_vessel_has_a_time_constant(tmp_path):
    result = solve(tmp_path, f"{VESSEL} -bc_wall_outgassing 1e-8")
    assert result.summary["time_constant"] == pytest.approx(TIME_CONSTANT, rel=0.01)
    assert "time" not in result.summary and not (tmp_path / "series.csv").exists()


def test_steady_figures_wait_until_the_flow_has_settled(tmp_path):
    """Without collisions, all that enters a gap passes it."""
    early = solve(tmp_path / "early", f"{TUBE} -kn 1e6 -ts_max_time 1 -output_interval 0 -target_pressure 1e-3")
    late = solve(tmp_path / "late", f"{TUBE} -kn 1e6 -ts_max_time 1e4 -output_interval 0")
    assert not early.summary["settled"] and not {"passage", "jet"} & early.summary.keys()
    assert early.summary["time_to_pressure"] == [None] and "not reached" in early.process.stdout
    assert late.summary["settled"] and late.summary["passage"]["transmission_probability"] == pytest.approx(1, rel=0.01)


def test_a_new_run_replaces_the_frames_and_keeps_what_is_not_its_own(tmp_path):
    solve(tmp_path, TUBE)
    own = [tmp_path / name for name in ("notes.txt", "times/notes.txt", "times/0007/notes.txt")]
    for path in own:
        path.write_text("mine")
    solve(tmp_path, f"{TUBE} -output_interval 0.1")
    assert sorted(path.parent.name for path in tmp_path.glob("times/*/fields.h5")) == ["0000", "0001", "0002"]
    assert list(collection(tmp_path / "fields_in_time.xdmf")) == [0, 0.1, 0.15]
    solve(tmp_path, "-case plates -mesh_parameters nx=4")
    assert {path for path in tmp_path.glob("times/**/*") if path.is_file()} == set(own[1:])
    assert not list(tmp_path.glob("*_in_time*"))
    assert own[0].exists() and not (tmp_path / "series.csv").exists()


def test_a_flow_that_starts_again_repeats_no_frame(tmp_path):
    result = solve(tmp_path, "-case plates -gas Ar -mesh_parameters nx=8 -kn 0.002 -acceleration 0,3 -ts_max_time 1 "
                   "-output_interval 0.25 -ts_rtol 1e-2")
    assert "starts again" in result.process.stdout
    assert list(collection(tmp_path / "fields_in_time.xdmf")) == [0, 0.25, 0.5, 0.75, 1]
    assert np.all(np.diff(series(tmp_path)["t"]) > 0) and len(series(tmp_path)) == result.summary["steps"] + 1


def test_the_case_repeats_the_run(tmp_path):
    """Few of its output times are reached."""
    times = ",".join(f"{0.01 + 4e-5 * k:.8f}" for k in range(3000))
    options = f"{TUBE} -output_interval 0 -output_times {times} -ts_bdf_order 1 -ts_adapt_dt_max 2e-3 -ts_max_steps 20"
    first = solve(tmp_path / "first", options, status=2)
    solve(tmp_path / "again", f"-case {first.folder}", status=2)
    assert len(first.summary["output_times"]) > 1
    assert (tmp_path / "again/series.csv").read_text() == (first.folder / "series.csv").read_text()


def test_bad_input(tmp_path):
    assert "needs a run in time" in refusal(launch("gsis", "-case", "plates", "-target_pressure", "1", "-check"))
    (tmp_path / "times").write_text("mine")
    assert "is a file" in refusal(launch("gsis", *TUBE.split(), "-output", tmp_path))
