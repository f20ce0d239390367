"""make install and make dist, and the library as docs/install.md tells users to call it."""
import os
import re
import shutil
import subprocess
import tarfile

import numpy as np
import pytest

from harness import BUILD, ROOT, Result, solve

CACHED = r"(petsc|conda-solver)-[0-9a-f]{12}"


def run(*words, cwd=ROOT, **environment):
    process = subprocess.run([str(word) for word in words], cwd=cwd, env={**os.environ, **environment}, text=True,
                             capture_output=True, stdin=subprocess.DEVNULL, timeout=600)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Staged as a package would be, and then moved into place. Its case "plates" differs from the source tree's."""
    folder = tmp_path_factory.mktemp("install")
    prefix, stage = folder / "prefix", folder / "stage"
    run("make", "install", f"BUILD={os.path.relpath(BUILD, ROOT)}", f"PREFIX={prefix}", f"DESTDIR={stage}",
        MAKEFLAGS="", DEPENDENCIES="", PETSC_DIR="", PORTABLE="")
    assert not prefix.exists()
    shutil.move(f"{stage}{prefix}", prefix)
    with open(prefix / "share/gsis/cases/plates.yaml", "a") as case:
        case.write("mesh_parameters: nx=7\n")
    return prefix


def test_installed_programs_need_neither_the_source_tree_nor_the_cache(tmp_path, prefix):
    programs = prefix / "bin"
    run(programs / "gsis-mpiexec", "-n", 2, programs / "gsis", "-case", "plates", cwd=tmp_path)
    summary = Result(tmp_path / "output/plates", None).summary
    assert (summary["converged"], summary["cells"], summary["ranks"]["total"]) == (True, 7, 2)
    assert run(programs / "gsis-stability", "-gas", "Ar", "-kn", 1, cwd=tmp_path).startswith("kn,cis,gsis")
    assert "Usage" in run(programs / "gsis-study", "-help", cwd=tmp_path)
    assert "line.png" in run(programs / "gsis-plot", "output/plates", "-output", "line.png", cwd=tmp_path)
    for script in ("gsis-study", "gsis-plot", "gsis-mpiexec", "../lib/pkgconfig/gsis.pc"):
        assert not re.search(CACHED, (programs / script).read_text())
    for binary in (programs / "gsis", prefix / "lib/libgsis.so"):
        assert not re.search(CACHED, run("ldd", binary))
    assert not [path for path in prefix.rglob("*") if not path.resolve().is_relative_to(prefix.resolve())]


def test_the_example_in_the_docs(tmp_path, prefix):
    source, commands = re.search(r"```c\n(.*?)```.*?```sh\n(.*?)```", (ROOT / "docs/install.md").read_text(),
                                 re.DOTALL).groups()
    (tmp_path / "example.c").write_text(source)
    printed = run("sh", "-ec", commands, cwd=tmp_path, PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
    found = re.findall(r"Kn (\S+): shear stress (\S+)", printed)
    assert [float(kn) for kn, _ in found] == [0.1, 1]
    for kn, stress in found:
        result = solve(tmp_path / kn, f"-case plates -mesh_parameters nx=7 -bc_right_velocity 0,0.2 -kn {kn} "
                       "-accuracy 0.03", levels=True)
        assert 0 < float(stress) == pytest.approx(result.boundaries["left"]["force"][1], rel=1e-5)


def test_the_docs_loop_steps_a_flow(tmp_path, prefix):
    """It also writes the results after every step, which must not disturb the run."""
    source, commands, loop = re.search(r"```c\n(.*?)```.*?```sh\n(.*?)```.*?```c\n(.*?)```",
                                       (ROOT / "docs/install.md").read_text(), re.DOTALL).groups()
    options = "-gas Ar -ts_max_time 0.2 -ts_rtol 1e-2 -initial_temperature 2 -output_times 0.1"
    (tmp_path / "example.c").write_text(source.replace("i < 2", "i < 1").replace(
        "PetscCall(GsisSolve(gsis));", loop.replace("\n}", "\nPetscCall(GsisWrite(gsis));\n}")))
    printed = run("sh", "-ec", f"{commands.strip()} {options}", cwd=tmp_path,
                  PKG_CONFIG_PATH=str(prefix / "lib/pkgconfig"))
    found = np.array(re.findall(r"^t (\S+): p (\S+)", printed, re.MULTILINE), float)
    alone = solve(tmp_path / "alone", f"-case plates -mesh_parameters nx=7 -bc_right_velocity 0,0.2 -kn 0.1 {options}")
    for folder in (alone.folder, tmp_path / "output/plates"):
        assert found == pytest.approx(np.loadtxt(folder / "series.csv", delimiter=",", skiprows=2)[:, :2], rel=1e-5)
        assert Result(folder, None).summary["output_times"] == [0.1, 0.2]


def test_the_library_shows_just_the_functions_of_its_header(prefix):
    declared = re.findall(r"^PetscErrorCode (\w+)\(", (prefix / "include/gsis.h").read_text(), re.MULTILINE)
    shown = run("nm", "--dynamic", "--defined-only", "--just-symbols", prefix / "lib/libgsis.so").split()
    assert sorted(shown) == sorted(declared)


def test_the_archive_holds_the_sources_and_repeats_itself_without_git(tmp_path):
    run("make", "dist", f"BUILD={tmp_path}", MAKEFLAGS="")
    (archive,) = tmp_path.glob("gsis-*.tar.gz")
    with tarfile.open(archive) as tar:
        tar.extractall(tmp_path)
        names = tar.getnames()
    top = tmp_path / archive.name.removesuffix(".tar.gz")
    assert all((top / name).exists() for name in ("makefile", "include/gsis.h", "cases/data/species.yml"))
    assert os.access(top / "src/setup/configure.sh", os.X_OK) and not (top / "build").exists()
    (top / "output/summary.json").touch()
    run("make", "dist", cwd=top, MAKEFLAGS="", BUILD="build")
    with tarfile.open(top / "build" / archive.name) as tar:
        assert sorted(tar.getnames()) == sorted(names)


@pytest.mark.parametrize("binary", ["gsis", "libgsis.so.0"])
def test_metis_is_found_before_the_copy_in_parmetis(binary):
    """The loader searches the libraries in the order in which ldd lists them."""
    assert re.search(r"lib\w*metis", run("ldd", BUILD / binary))[0] == "libmetis"
