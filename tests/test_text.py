"""Encodings, units, ambiguous numbers, names in any script, the locale, and the limits on input."""
import os
import subprocess
import sys

import h5py
import pytest
from pytest import approx

from harness import BUILD, ROOT, launch, refusal, solve

sys.path.insert(0, str(ROOT / "src/app"))
from gsis_tools.command import Arguments, InputError, key_of  # noqa: E402
from gsis_tools.formula import Formula  # noqa: E402

GAP = ('Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 3;\n'
       'Physical Point("%s") = {1}; Physical Point("%s") = {2}; Physical Curve("gas") = {1};\n')


def convert(folder, data):
    (folder / "t.csv").write_bytes(data)
    return launch("gsis-convert", "-table", folder / "t.csv", "-columns", "x=m,p=Pa")


def test_normal_volumes_are_amounts_of_gas():
    litre = 1 / 22.41396954  # moles in it at 0 °C and 101325 Pa
    flows = {"180 Nm3/h": 50, "180 nm³/h": 50, "60 nl/min": 1, "60 NL/min": 1, "60 Nml/min": 1e-3, "1 Ncm^3/s": 1e-3}
    *found, length = launch("gsis-convert", "-values", ", ".join([*flows, "2 nm"])).stdout.splitlines()
    assert [float(line.removesuffix(" mol/s")) / litre for line in found] == approx(list(flows.values()), rel=1e-8)
    assert length == "2e-09 m"


@pytest.mark.parametrize("data, words", [
    (b"x,p [mPa]\n0,1\n1,2 MPa\n", "line 3: found 'MPa'"),
    (b"x;p\n0,25;301,5\n1,5;1.250\n", "line 3: '1.250' is ambiguous"),
    (b"x\tp\n0.25\t301.5\n1.5\t1,250\n", "line 3: '1,250' is ambiguous"),
    (b"x;p\n0;900\n1;1.250\n", "line 3: '1.250' is ambiguous"),
    ("x [µm],p\n1,2\n".encode("cp1252"), "line 1: the encoding of 'x [\ufffdm]' is not UTF-8"),
    ("x,p\nµm,µbar\n1,2\n".encode("cp1252"), "line 2: the encoding"),
    ("x,p\n1,2\n".encode("utf-16"), "UTF-16"),
    (b"x,p\nn/a,5\n1,2\n", "line 2: this row has values, but no position"),
    (b"x,p\n1,2\n,5\n", "line 3: this row has values, but no position"),
    ("x,p\n０,５\n1,2\n".encode(), "line 2: expected a number"),
], ids=range(10))
def test_a_table_that_could_be_misread_is_refused(tmp_path, data, words):
    assert words in refusal(convert(tmp_path, data))


def test_a_table_that_cannot_be_misread_is_read(tmp_path):
    text = "Düse\nx;p [mbar];remark\n0,5;1,250 MBAR;kühl\n# 20 °C\n1;2 hPa;\n"
    assert convert(tmp_path, text.encode("cp1252")).stdout.split() == ["x,p", "0.5,125", "1,200"]


@pytest.mark.parametrize("data, words", [
    ("case: plates\nunits: si\nmesh_scale: 5 µm\n".encode("cp1252"), "line 3: the encoding of '5 \ufffdm'"),
    (b"[" * 400_000, "more than 16 deep"),
    (b"".join(b"- &a%d x\n" % i for i in range(80_000)), "more than 4096 keys"),
], ids=["code page", "depth", "anchors"])
def test_a_case_file_is_refused(tmp_path, data, words):
    (tmp_path / "c.yaml").write_bytes(data)
    assert words in refusal(launch("gsis", "-case", tmp_path / "c.yaml", timeout=60))


@pytest.mark.parametrize("options, words", [("-case cavity -velocity_refinement 1000", "at most 64"),
                                            ("-case tube -mesh_parameters nx=2,ny=2 -velocity_refinement 60", "GB")])
def test_velocity_grids_past_the_limit_are_refused_before_they_are_built(tmp_path, options, words):
    command = ["prlimit", f"--as={8 << 30}", BUILD / "gsis", *options.split()]
    assert words in refusal(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60))


def test_a_formula_too_deep_for_the_scripts():
    with pytest.raises(InputError, match="too deep"):
        Formula("-fields", "T" + "+T" * 5000)


def test_names_in_any_script(tmp_path):
    """Between plates at one temperature, the gas stays uniform: each takes the pressure n T = 2."""
    (tmp_path / "gap.geo").write_text(GAP % ("入口", "出口"))
    (tmp_path / "c.yaml").write_text("mesh: gap.geo\ngas: [é, ü]\ngas_é: {mass: 1, diameter: 1}\n"
                                     "bc: {入口: {type: wall, temperature: 2}, 出口: {type: wall, temperature: 5}}\n")
    run = solve(tmp_path / "out", "-bc_出口_temperature 2 -gas_ü_mass 3 -gas_ü_diameter 1 -case", tmp_path / "c.yaml")
    assert [run.boundaries[name]["force"][0] for name in ("入口", "出口")] == approx([-2, 2], rel=2e-3)
    assert (run.summary["gas"]["species"], run.summary["gas"]["mass"]) == (["é", "ü"], [1, 3])
    assert (run.loads("入口")["x"], run.loads(key_of("出口"))["x"]) == (0, 1)
    assert "\nbc_出口_temperature: 2\n" in (run.folder / "case.yaml").read_text()
    with h5py.File(run.folder / "fields.h5") as file:
        assert h5py.check_string_dtype(file["fields/n_2"].attrs.get_id("species").dtype).encoding == "utf-8"
    assert "é: mole fraction" in launch("gsis", "-restart", run.folder, "-check").stdout
    assert Arguments(["-BC_É入口_type", "wall"]).text("bc_É入口_type") == "wall"


def test_keys_of_earlier_releases_still_count(tmp_path):
    (tmp_path / "gap.geo").write_text(GAP % ("Einlaß", "é"))
    (tmp_path / "c.yaml").write_text("mesh: gap.geo\ngas: é\ngas____mass: 1\ngas____diameter: 1\nmax_it: 1\n"
                                     "bc_einla___type: wall\nbc_einla___temperature: 9\n"
                                     "bc_é: {type: wall, temperature: 9}\nmach: 0\nmach_boundaries: einla__\n")
    run = solve(tmp_path / "out", "-bc_Einlaß_temperature 2 -bc____temperature 3 -case", tmp_path / "c.yaml", status=2)
    assert (run.loads("einlaß")["temperature"], run.loads("é")["temperature"]) == (2, 3)


@pytest.mark.parametrize("names, encoding, words", [(("入口", "出口"), "utf-8", "'入口' has no condition"),
                                                    (("Düse", "b"), "cp1252", "encoding of 'D\ufffdse'")])
def test_a_name_that_is_not_clear_is_refused(tmp_path, names, encoding, words):
    (tmp_path / "gap.geo").write_text(GAP % names, encoding)
    assert words in refusal(launch("gsis", "-mesh", tmp_path / "gap.geo", "-bc________type", "wall", cwd=tmp_path))


def test_the_library_keeps_to_a_decimal_point(tmp_path, monkeypatch):
    symbols = "".join(f"<U{code:04X}> \\x{code:02x}\n" for code in range(128))
    (tmp_path / "ascii").write_text(f"<code_set_name> ANSI_X3.4-1968\nCHARMAP\n{symbols}END CHARMAP\n")
    (tmp_path / "source").write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep ""\ngrouping -1\nEND LC_NUMERIC\n')
    subprocess.run(["localedef", "-c", "-f", "./ascii", "-i", "./source", "./comma"], cwd=tmp_path, capture_output=True)
    monkeypatch.delenv("LC_ALL", raising=False)
    monkeypatch.setenv("LOCPATH", str(tmp_path))
    monkeypatch.setenv("LC_NUMERIC", "comma")
    monkeypatch.setenv("LD_PRELOAD", str(BUILD / "host_locale.so"))
    run = solve(tmp_path / "out", "-case plates -gas Ar -mesh_parameters nx=2 -kn 0.5 -bc_left_temperature 1.5 "
                                  "-bc_right_temperature 1.5")
    assert run.summary["gas"]["kn"] == approx(0.5) and run.line["T"] == approx(1.5, rel=2e-3)


def test_the_scripts_take_no_modules_from_the_environment(tmp_path):
    site = tmp_path / f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
    site.mkdir(parents=True)
    for path in (tmp_path / "numpy.py", site / "numpy.py"):
        path.write_text("raise SystemExit('a stranger')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUSERBASE": str(tmp_path)}
    process = subprocess.run([BUILD / "gsis-study", "-help"], env=environment, capture_output=True, text=True)
    assert "Usage" in process.stdout, process.stderr
