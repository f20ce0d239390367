"""Pumps whose speed depends on the pressure, against the balance of throughputs Q = p S(p)."""
import math

import pytest

from harness import ROOT, launch, refusal, solve

VESSEL = (f"-mesh {ROOT}/tests/meshes/vessel.geo -axisymmetric -units si -gas N2 -bc_pump_type pump "
          "-bc_wall_type wall -bc_lid_type mass_flow")
SCCM = 101325e-6 / 60 * 300 / 273.15  # in Pa m3/s at 300 K
MOUTH = math.pi * 0.25**2
LIMIT = MOUTH * math.sqrt(1.380649e-23 * 300 / (2 * math.pi * 28.0134 * 1.66053907e-27))


def mouth_pressure(run, speed):
    """The pump feels all the arrivals, and the share of them that it returns."""
    return run.boundaries["pump"]["force"][0] / MOUTH / (1 - speed / LIMIT / 2)


@pytest.mark.parametrize("scale, transport, more", [(1, "dg", ""), (1e-5, "chords", "-velocity_refinement 0.4")])
def test_formula(tmp_path, scale, transport, more):
    run = solve(tmp_path, f"{VESSEL} -pressure {0.1 * scale} -bc_lid_sccm {100 * scale} {more}",
                "-bc_pump_pumping_speed", f"2 / (1 + p / {0.5 * scale})")
    pressure = 100 * SCCM / (2 - 200 * SCCM)
    assert run.summary["transport"] == transport
    assert mouth_pressure(run, 100 * SCCM / pressure) == pytest.approx(pressure * scale, rel=0.01)


def test_table_on_two_ranks(tmp_path):
    """The speed is straight against ln p, so it is 1000 l/s at 0.1 Pa."""
    (tmp_path / "curve.csv").write_text("p [mbar],S [l/s]\n1e-6,1500\n1e-4,1500\n1e-2,500\n")
    run = solve(tmp_path / "out", f"{VESSEL} -pressure 0.1 -bc_lid_sccm {0.1 / SCCM} "
                f"-bc_pump_pumping_speed {tmp_path}/curve.csv", ranks=2)
    assert mouth_pressure(run, 1) == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize("speed, sccm, words", [("2/(1+p/0.5)", 1000, "1.85 times the greatest throughput"),
                                                ("30/(1+p)", 1, "above this opening's molecular limit")])
def test_refusals(tmp_path, speed, sccm, words):
    options = f"{VESSEL} -pressure 0.1 -bc_lid_sccm {sccm} -bc_pump_pumping_speed {speed} -output {tmp_path}"
    assert words in refusal(launch("gsis", *options.split()))
