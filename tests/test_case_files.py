"""Case files as people type and save them give the clean file's result."""
import shutil

import pytest

from harness import ROOT, Result, launch, solve

CLEAN = """\
mesh: plates.geo
mesh_parameters: nx=6
gas: mixture2
kn: 0.5
mole_fractions: [0.25, 0.75]
max_it: 2
bc:
  left:
    type: wall
    velocity: [0, -0.1, 0]
  right:
    type: wall
    temperature: 1.5
"""
SAVED = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "notepad": ("# Düse\n" + CLEAN).replace("\n", "\r\n").encode("utf-8-sig"),
    "windows code page": ("# 20 °C – Düse\n" + CLEAN).encode("cp1252"),
    "japanese code page": ("# 平板、流れ\n" + CLEAN).encode("cp932"),
}
TYPED = {
    "comments": "# Plates\n---\n" + CLEAN.replace("\n", "  # note: a, b\n\n"),
    "trailing blanks": CLEAN.replace("\n", " \t\n\t\n"),
    "no final newline": CLEAN.rstrip(),
    "no brackets": CLEAN.replace("[", "").replace("]", ""),
    "spaces for commas": CLEAN.replace("[0.25, 0.75]", "0.25 0.75"),
    "block list": CLEAN.replace(" [0.25, 0.75]", "\n  - 0.25\n  - 0.75"),
    "letter case": CLEAN.replace("wall", "WALL").replace("mixture", "Mixture").replace("kn", "Kn"),
    "spaces in a path": CLEAN.replace("plates.geo", "my meshes/two plates.geo"),
    "windows path": CLEAN.replace("plates.geo", r"my meshes\two plates.geo"),
    "constants as keys": CLEAN.replace(" nx=6", "\n  nx: 6"),
    "flat keys": CLEAN.replace("  right:\n    type: wall\n    temp", "bc_right_type: wall\n-bc_right_temp"),
    "pasted from the web": CLEAN.replace("-0.1", "\u22120.1").replace("kn: ", "kn:\u00a0"),
    "built on another": "case: base.yaml\nkn: 5e-1\n",
}


def run_case(folder, data, ranks):
    """Runs from another folder than the file's, and stops after two iterations."""
    (folder / "my meshes").mkdir()
    for name in ("plates.geo", "my meshes/two plates.geo"):
        shutil.copy(ROOT / "meshes/plates.geo", folder / name)
    (folder / "base.yaml").write_text(CLEAN.replace("kn: 0.5", "kn: 7"))
    (folder / "my case.yaml").write_bytes(data)
    result = solve(folder / "out", "-case", folder / "my case.yaml", ranks=ranks, status=2)
    return (result.folder / "line.csv").read_text()


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return {ranks: run_case(tmp_path_factory.mktemp("clean"), CLEAN.encode(), ranks) for ranks in (1, 2)}


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("form", [*SAVED, *TYPED])
def test_form_gives_the_clean_result(tmp_path, clean, form, ranks):
    assert run_case(tmp_path, SAVED.get(form) or TYPED[form].encode(), ranks) == clean[ranks]


def test_many_forms_at_once_on_two_ranks(tmp_path, clean):
    text = TYPED["no brackets"].replace("plates.geo", "my meshes/two plates.geo").replace("wall", "Wall")
    assert run_case(tmp_path, text.replace("\n", " \t# Düse\r\n").rstrip().encode("utf-8-sig"), 2) == clean[2]


def test_the_file_means_what_the_command_line_does(tmp_path, clean):
    options = ("-mesh_parameters nx=6 -gas mixture2 -kn 0.5 -mole_fractions 0.25,0.75 -max_it 2 -bc_left_type wall "
               "-bc_left_velocity 0,-0.1,0 -bc_right_type wall -bc_right_temperature 1.5")
    result = solve(tmp_path, options, "-mesh", ROOT / "meshes/plates.geo", status=2)
    assert (result.folder / "line.csv").read_text() == clean[1]


def test_the_command_line_wins_before_and_after_the_case(tmp_path):
    (tmp_path / "mine.yaml").write_text("case: plates\nkn: 3\nmesh_parameters: nx=5\nprandtl: 0.7\n")
    process = launch("gsis", "-kn", "2", "-case", "mine.yaml", "--mesh_parameters", "nx=7", cwd=tmp_path)
    assert process.returncode == 0, process.stderr
    summary = Result(tmp_path / "output/mine", process).summary
    assert (summary["gas"]["kn"], summary["cells"], summary["gas"]["prandtl"]) == pytest.approx((2, 7, 0.7))


def test_a_numbered_key_stands_beside_the_general_one(tmp_path):
    (tmp_path / "c.yaml").write_text("case: plates\nmesh_parameters: nx=4\n"
                                     "velocity: {rule: uniform, size: 24, 1_size: 16}\n")
    assert solve(tmp_path / "out", "-case", tmp_path / "c.yaml").summary["velocities"] == [16**2, 24**2]


def test_petsc_options_pass(tmp_path):
    (tmp_path / "options").write_text("-mesh_parameters nx=5\n")
    result = solve(tmp_path / "out", "-case plates -log_view -malloc_dump -synthetic_ksp_rtol 1e-4 -options_file",
                   tmp_path / "options")
    assert result.summary["cells"] == 5
    assert "Event Stage" in result.process.stdout
    assert result.process.stderr == "" and " bytes " not in result.process.stdout.split("PETSc Performance")[0]


@pytest.mark.parametrize("ranks", [1, 2])
def test_help_lists_each_option_once_and_solves_nothing(tmp_path, ranks):
    process = launch("gsis", "-help", ranks=ranks, cwd=tmp_path)
    assert process.returncode == 0, process.stderr
    listed = [line.split()[0] for line in process.stdout.splitlines() if line.startswith("  -")]
    for name in "-case -output -scheme -tol -max_it -gas -kn -units -mesh -mesh_parameters -probe_line".split():
        assert listed.count(name) == 1
    assert "(default: 101)" in process.stdout and "-malloc" not in process.stdout
    assert process.stdout.startswith("Steady flow") and not list(tmp_path.iterdir())


def test_help_reaches_petsc_options():
    assert "-synthetic_ksp_rtol" in launch("gsis", "-help", "synthetic").stdout
    assert "-log_view" in launch("gsis", "-help", "petsc").stdout


def test_version():
    process = launch("gsis", "-version", ranks=2)
    ours, petsc, mpi = process.stdout.splitlines()
    assert process.returncode == 0
    assert ours.startswith("gsis 0.") and "petsc" in petsc.lower() and "MPI" in mpi
