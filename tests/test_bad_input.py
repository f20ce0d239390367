"""A mistake in an option or a case file costs one short message, and leaves the result folder alone."""
import shlex

import pytest

from harness import launch, refusal

RANKS = pytest.mark.parametrize("ranks", [1, 2])
OPTIONS = {
    "-kn nan": ["-kn nan", "not finite"],
    "-kn -1": ["-kn -1", "above 0"],
    "-kn 0,5": ["-kn 0,5", "decimal point"],
    "-kn": ["-kn", "missing"],
    "-kn=2": ["-kn 2"],
    "-max_it 2.5": ["-max_it 2.5", "whole number"],
    "-scheme gsi": ["-scheme gsi", "cis", "Did you mean gsis?"],
    "-mole_fractions 0.2,0.3,0.5": ["-mole_fractions", "expected 2 values, but found 3"],
    "-mole_fraction 0.2,0.8": ["Did you mean -mole_fractions?"],
    "-bc_left_temprature 2": ["Did you mean -bc_left_temperature?"],
    "-bc_left_type symmetry -bc_left_temperature 2": ["-bc_left_temperature", "symmetry"],
    "-mesh_parameters nx": ["-mesh_parameters nx", "name=number"],
    "-probe_line 0,0,1": ["-probe_line", "2, 4 or 6"],
    "-probe_line 2,3": ["-probe_line misses the mesh", "from 0 to 1"],
    "-gas He, Ar": ["Stray word 'Ar'"],
    "-case paltes": ["Did you mean plates?"],
    "-gas He,Arr": ["'Arr'", "Did you mean Ar?"],
    "-bc_lefft_type wall": ["-bc_lefft_type", "left, right", "Did you mean -bc_left_type?"],
    "-mesh absent.msh": ["-mesh absent.msh", "No such file"],
    "-case tube -mesh_parameters nx=150,ny=150 -gas Ar -velocity_rule uniform -velocity_size 128 -keep_distribution":
        ["GB of memory"],
    "-transport fe": ["-transport fe", "dg"],
    "-options_file absent": ["-options_file absent", "No such file"],
    "-synthetic_ksp_type gmers": ["-synthetic_ksp_type gmers"],
    "-output out/summary.json/below": ["out/summary.json is a file"],
    "-output /proc/results": ["-output /proc/results", "cannot write"],
}
FILES = {
    "tab": (b"case: plates\nbc:\n\tleft:\n", ["line 3", "tab"]),
    "duplicate key": (b"case: plates\nkn: 1\ntol: 1e-5\nkn: 2\n", ["line 4", "duplicate", "line 2"]),
    "duplicate in another form": (b"bc: {left: {type: wall}}\nbc_left_type: wall\n", ["line 2", "duplicate"]),
    "decimal comma": (b"case: plates\n\nkn: 0,5\n", ["line 3", "decimal point"]),
    "decimal comma in a list": (b"case: plates\nbc_left_velocity: [0, 0,5]\n", ["line 2", "decimal point"]),
    "mistyped key": (b"case: plates\nprandl: 1\n", ["line 2", "Did you mean -prandtl?"]),
    "no space": (b"case: plates\nkn:0.5\ntol: 1e-5\n", ["line 2", "space after the colon"]),
    "cut short": (b"case: plates\nmole_fractions: [0.5, 0.", ["line 2", "mole_fractions"]),
    "empty": (b"", ["sets no options"]),
    "binary": (b"\x89HDF\r\n\x1a\n\0\0\0", ["not a text file"]),
    "utf-16": ("case: plates\n".encode("utf-16"), ["UTF-16", "UTF-8"]),
    "no case named": (b"kn: 1\ncase:\n", ["line 2", "'case:' needs a value"]),
    "no case listed": (b"case: []\n", ["line 1", "'case:' needs a value"]),
    "circle": (b"case: bad.yaml\n", ["circle"]),
}


def check_refusal(folder, arguments, ranks, words):
    (folder / "out").mkdir()
    (folder / "out/summary.json").write_text("earlier")
    process = launch("gsis", "-output", "out", *arguments, ranks=ranks, cwd=folder, timeout=60)
    for word in words:
        assert word in refusal(process)
    assert [(path.name, path.read_text()) for path in (folder / "out").iterdir()] == [("summary.json", "earlier")]


@RANKS
@pytest.mark.parametrize("options", OPTIONS)
def test_bad_option(tmp_path, options, ranks):
    check_refusal(tmp_path, ["-case", "plates", *shlex.split(options)], ranks, OPTIONS[options])


@RANKS
@pytest.mark.parametrize("name", FILES)
def test_bad_case_file(tmp_path, name, ranks):
    data, words = FILES[name]
    (tmp_path / "bad.yaml").write_bytes(data)
    check_refusal(tmp_path, ["-case", "bad.yaml"], ranks, ["bad.yaml", *words])


@RANKS
def test_a_mistyped_petsc_option_gets_a_warning(tmp_path, ranks):
    process = launch("gsis", *"-case plates -mesh_parameters nx=4 -synthetic_ksp_rtoll 0.1".split(), ranks=ranks,
                     cwd=tmp_path)
    assert process.stderr.count("Did you mean -synthetic_ksp_rtol?") == 1


def test_a_fault_on_one_rank_ends_them_all():
    process = launch("unit/base_options_mpi", "-crash", ranks=2, timeout=60)
    assert process.returncode == 1
    assert "Planted fault" in process.stderr and "Body()" in process.stderr
