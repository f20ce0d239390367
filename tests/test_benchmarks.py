"""Published and independently computed flows. `make reproduce` runs the full tables."""
import re
from math import pi, sqrt

import numpy as np
import pytest

from harness import ROOT, solve, table


def between_plates(folder, row):
    """The stress of Couette flow or the heat flux, for a row of plates_model.csv."""
    heavy = float(row["x2"])
    walls = (f"-bc_left_velocity 0,-{row['speed']} -bc_right_velocity 0,{row['speed']}" if row["flow"] == "couette"
             else "-bc_left_temperature 1.25 -bc_right_temperature 0.75")
    run = solve(folder, f"-case plates -gas mixture{row['mixture']} -kn {row['kn']} {walls} "
                        f"-mole_fractions {1 - heavy},{heavy}")
    return run.boundaries["left"]["force"][1] if row["flow"] == "couette" else run.boundaries["right"]["heat"]


def setting(row):
    return row["flow"], row["mixture"], row["kn"]


@pytest.mark.parametrize("row", table("plates_model.csv"), ids=lambda row: "-".join(list(row.values())[:4]))
def test_plates(tmp_path, row):
    assert between_plates(tmp_path, row) == pytest.approx(float(row["value"]), rel=0.0013)


@pytest.mark.parametrize("row", [row for row in table("dsmc.csv") if row["flow"] in ("couette", "fourier")],
                         ids=lambda row: "-".join(setting(row)))
def test_plates_against_dsmc(tmp_path, row):
    """The model is not the Boltzmann equation. It differs by the figures that docs/validation.md states."""
    twin, = (model for model in table("plates_model.csv") if setting(model) == setting(row) and model["x2"] == "0.5")
    stated = re.search(rf"\| {row['flow'].title()}, Mixture {row['mixture']}, Kn = {row['kn']} \|.* (\S+)% \|",
                       (ROOT / "docs/validation.md").read_text())[1].replace("−", "-")
    difference = 100 * (between_plates(tmp_path, twin) / float(row["value"]) - 1)
    assert abs(difference) < (3 if row["flow"] == "couette" else 6.2)
    assert difference == pytest.approx(float(stated), abs=0.15)


@pytest.mark.parametrize("delta,stress", [(10 / 3, 0.18689967), (10, 0.08311216), (100 / 3, 0.02827597)])
def test_bgk_couette(tmp_path, delta, stress):
    """Jiang and Luo 2016."""
    run = solve(tmp_path, f"-case plates -gas Ar -prandtl 1 -kn {sqrt(pi) / (2 * delta)} -bc_right_velocity 0,0.001")
    assert run.boundaries["left"]["force"][1] == pytest.approx(stress * 0.001 / sqrt(2), rel=1e-4)


# Mixture 4's reference has another form of the thermal force, and differs by so much; see docs/validation.md.
MIXTURE_4_SHOCK = {"width_light": -0.0194, "width_heavy": 0.0185, "lead": -0.0018, "peak_T_heavy": 0.0025,
                   "min_qx_light": 0.0085}


@pytest.mark.parametrize("row", table("shock_model.csv"), ids=lambda row: row["mixture"])
def test_shock_structure(tmp_path, row):
    line = solve(tmp_path, f"-case shock -gas mixture{row['mixture']}").line

    def place(species, share):
        density = line[f"n_{species}"]
        return np.interp(share, np.maximum.accumulate((density - 0.5) / (1.5 - 0.5)), line["x"])

    found = {"width_light": place(1, 0.9) - place(1, 0.1), "width_heavy": place(2, 0.9) - place(2, 0.1),
             "lead": place(2, 0.5) - place(1, 0.5), "peak_T_heavy": line["T_2"].max(),
             "min_qx_light": line["qx_1"].min()}
    for name, value in found.items():
        known = MIXTURE_4_SHOCK[name] if row["mixture"] == "4" else 0
        allowed = 7e-4 if name == "peak_T_heavy" else 0.0025
        assert value / float(row[name]) - 1 == pytest.approx(known, abs=allowed), name


@pytest.mark.parametrize("reynolds,published", [(100, [-0.10150, -0.21090, 0.00332, 0.23151]),
                                                (400, [-0.24299, -0.17119, 0.16256, 0.29093])])
def test_cavity_in_the_continuum(tmp_path, reynolds, published):
    """Ghia, Ghia and Shin 1982, on cells up to sixty free paths wide."""
    speed = 0.1 * sqrt(5 / 3)
    run = solve(tmp_path, f"-case cavity -gas Ar -kn {speed / reynolds * sqrt(pi / 2)} "
                          "-mesh_parameters nx=64,ny=64 -probe_line 0.5,0,0.5,1 -probe_samples 257")
    found = np.interp([0.1719, 0.4531, 0.7344, 0.8516], run.line["y"], run.line["ux"] / speed)
    assert found == pytest.approx(published, abs=0.005)


def test_cylinder_against_dsmc(tmp_path):
    dsmc = {row["quantity"]: float(row["value"]) for row in table("dsmc.csv") if row["flow"] == "cylinder"}
    wall = solve(tmp_path, "-case cylinder -mesh_parameters nx=32,ny=28").boundaries["cylinder"]
    assert wall["force"][0] == pytest.approx(dsmc["drag"], rel=0.018)
    assert wall["heat"] == pytest.approx(dsmc["heat"], rel=0.04)


@pytest.mark.parametrize("method", ["", "-first_flight false"], ids=["chords", "sweep"])
def test_slot_transmission(tmp_path, method):
    """Clausing's equation gives 0.68438 for a slot as long as it is high."""
    run = solve(tmp_path, "-case channel -gas Ar -kn 1e6 -mesh_parameters length=1,nx=24 "
                          f"-bc_inlet_type reservoir -bc_outlet_type vacuum {method}")
    assert run.boundaries["outlet"]["mass_flow"][0] * sqrt(2 * pi) == pytest.approx(0.68438, rel=5e-5)


@pytest.mark.parametrize("gas,reynolds,mach,cells", [
    ("Ar", 1000, 0.1, 48), ("Ar", 2000, 0.1, 32), ("Ar", 1000, 0.01, 40), ("mixture4", 1600, 0.1, 32)])
def test_cavity_at_high_reynolds_number_converges(tmp_path, gas, reynolds, mach, cells):
    kn = mach * sqrt(5 / 3) / reynolds * sqrt(pi / 2)
    mesh = f"-mesh_parameters nx={cells},ny={cells}"
    run = solve(tmp_path, f"-case cavity -gas {gas} -kn {kn} -mach {mach} {mesh} -max_it 25")
    assert "Navier-Stokes solution" in run.process.stdout
