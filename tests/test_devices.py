"""Devices from CAD, on coarse tetrahedra and with default options."""
import pytest

from harness import solve, table

FIGURES = {(row["case"], row["quantity"]): float(row["value"]) for row in table("devices.csv")}
SCCM_OF_ARGON = 101325e-6 / 60 / (1.380649e-23 * 273.15) * 39.948 * 1.66053906660e-27  # kg/s


def test_elbow_in_molecular_flow(tmp_path):
    run = solve(tmp_path, "-case elbow -mesh_fit false")
    assert run.summary["kinetic_sweeps"] <= 20
    assert run.boundaries["outlet"]["mass_flow"][0] == pytest.approx(FIGURES["elbow", "mass_flow"], rel=0.003)


def test_satellite_drag(tmp_path):
    run = solve(tmp_path, "-case satellite")
    assert run.summary["kinetic_sweeps"] <= 20
    assert run.boundaries["body"]["force"][0] == pytest.approx(FIGURES["satellite", "drag"], rel=0.001)


@pytest.mark.parametrize("sccm", [1, 3000])
def test_the_pump_takes_what_a_thin_line_feeds(tmp_path, sccm):
    run = solve(tmp_path, f"-case chamber -bc_feed_sccm {sccm}")
    assert run.summary["kinetic_sweeps"] <= 30
    assert run.boundaries["pump"]["mass_flow"][0] == pytest.approx(sccm * SCCM_OF_ARGON, rel=1e-4)
