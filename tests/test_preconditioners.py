"""Any of PETSc's solvers for the synthetic equations changes the path, and not the answer."""
import numpy as np
import pytest

from harness import launch, refusal, solve

CAVITY = "-case cavity -mesh_parameters nx=24,ny=24 -tol 1e-8 -max_it 25"


def loads(result):
    return np.array([[*b["force"], b["heat"]] for b in result.boundaries.values()])


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    return solve(tmp_path_factory.mktemp("default"), CAVITY)


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("option,shown", [
    ("pc_type gamg", "type: gamg"), ("pc_type fieldsplit", "synthetic_fieldsplit_temperature_"),
    ("pc_mg_levels 2", "levels=2"), ("pc_mg_galerkin", "Using Galerkin")])
def test_cavity(tmp_path, default, option, shown, ranks):
    result = solve(tmp_path, f"{CAVITY} -synthetic_{option} -synthetic_snes_view", ranks=ranks)
    assert shown in result.process.stdout and not result.process.stderr
    np.testing.assert_allclose(loads(result), loads(default), rtol=0, atol=1e-7)


@pytest.mark.parametrize("flow", ["-case cylinder -gas Ar -kn 0.005", "-case cavity -kn 0.01"])
def test_petscs_own_globalisations_give_the_same_answer(tmp_path, flow):
    flow += " -mesh_parameters nx=16,ny=12 -tol 1e-8"
    plain = loads(solve(tmp_path / "plain", flow))
    for option in ("snes_linesearch_type bt", "snes_type newtontr", "pc_type gamg"):
        result = solve(tmp_path / option.split()[1], f"{flow} -synthetic_{option} -synthetic_snes_view")
        assert f"type: {option.split()[1]}" in result.process.stdout and not result.process.stderr
        np.testing.assert_allclose(loads(result), plain, rtol=0, atol=1e-6 * np.abs(plain).max())


@pytest.mark.parametrize("option", ["pc_mg_levels 3", "pc_type mg", "mat_type aij"])
def test_a_mesh_that_is_solved_directly_by_default(tmp_path, option):
    plain = solve(tmp_path / "plain", "-case plates -tol 1e-8")
    result = solve(tmp_path / "other", f"-case plates -tol 1e-8 -synthetic_{option}")
    assert not result.process.stderr
    np.testing.assert_allclose(loads(result), loads(plain), rtol=0, atol=1e-7)


@pytest.mark.parametrize("option", ["pc_mg_levels 20", "pc_mg_levels 0", "mat_type dense"])
def test_bad_values(option):
    assert f"-synthetic_{option}" in refusal(launch("gsis", *f"{CAVITY} -check -synthetic_{option}".split()))
