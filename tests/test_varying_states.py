"""States that vary over a boundary, by formula or table, and walls that radiate."""
import shutil
from math import pi, sqrt

import numpy as np
import pytest
from pytest import approx

from harness import ROOT, launch, refusal, solve

BOLTZMANN, STEFAN = 1.380649e-23, 5.670374419e-8
CASES = ROOT / "tests/cases"
SQUARE = "-case cavity -mesh_parameters nx=8,ny=2,stretch=1 -mach 0 -gas Ar -units si -pressure 1e-4 -mesh_scale 2"


def impingement(run, pressure, temperature):
    return pressure / sqrt(2 * pi * run.summary["gas"]["mass"][0] * BOLTZMANN * temperature)


def test_a_formula_for_the_temperature(tmp_path):
    run = solve(tmp_path, "-case", CASES / "hot_spot.yaml")
    loads, flux = run.loads("plate"), impingement(run, 1e-4, 300)
    assert loads["temperature"] == approx(300 + 400 * loads["x"] * loads["y"], rel=1e-12)
    assert loads["incident_flux_1"] == approx(flux, rel=5e-3)
    assert loads["heat_flux"] == approx(2 * BOLTZMANN * flux * (300 - loads["temperature"]), abs=6e-5)
    assert run.boundaries["plate"]["heat"] == approx(-6.646e-3, rel=3e-3)


def test_scattered_points_and_their_copy(tmp_path):
    """A linear field is met exactly. The folder alone repeats and restarts the run, on two ranks too."""
    points = np.vstack([np.random.default_rng(1).uniform(0, 1000, (200, 2)), [[0, 0], [0, 1e3], [1e3, 0], [1e3, 1e3]]])
    rows = [f"{k};{x:.17g};{y:.17g};0;{20 + 0.1 * x + 0.2 * y:.17g}" for k, (x, y) in enumerate(points)]
    table = tmp_path / "wall one.csv"
    table.write_text("\n".join(["Node;X Location (mm);Y Location (mm);Z Location (mm);Temperature (°C)", *rows])
                     .replace(".", ","), encoding="utf-8-sig")
    stopped = solve(tmp_path / "run", "-max_it 1 -first_flight false -case", CASES / "hot_spot.yaml",
                    "-bc_plate_temperature", table, status=2)
    loads = stopped.loads("plate")
    assert loads["temperature"] == approx(293.15 + 100 * loads["x"] + 200 * loads["y"], rel=1e-9)
    table.unlink()
    shutil.move(stopped.folder, tmp_path / "moved")
    resumed = solve(tmp_path / "moved", "-restart", tmp_path / "moved")
    again = solve(tmp_path / "again", "-case", tmp_path / "moved", ranks=2)
    for run in (resumed, again):
        assert run.loads("plate")["temperature"] == approx(loads["temperature"], rel=1e-14)
    assert again.boundaries["plate"]["heat"] == approx(resumed.boundaries["plate"]["heat"], rel=1e-5)


def test_a_table_along_a_line_is_a_profile(tmp_path):
    (tmp_path / "t.txt").write_text("% x (m)  T (K)\n0.5 300\n0.6 400\n1.7 350\n")
    loads = solve(tmp_path / "out", f"{SQUARE} -bc_lid_temperature", tmp_path / "t.txt").loads("lid")
    assert loads["temperature"] == approx(np.interp(loads["x"], [0.5, 0.6, 1.7], [300, 400, 350]), rel=1e-9)


TABLES = {
    "title": "Wall of the chamber, in x, y and z\nRun 3,,\n\nx,T\n0.25,301.5\n1.5,1250\n",
    "units": "x,T\nmm,°C\n250,28.35\n1500,976.85\n",
    "further columns": 'id,note,x,date,T,flag\n1,"a, b",0.25,01.02.2024,301.5,ok\n2,,1.5,,1250,\n',
    "letter case": "X,t\n0.25,301.5\n1.5,1250\n",
    "decimal commas": "x;T\r\n0,25;301,5\r\n;\r\n1,500;1.250,0\r\n",
    "quoted commas": '"x","T"\n"0,25","301,5"\n"1,5","1 250"\n',
    "thousands": 'x\tT\n0.25\t301.5\n1.5\t1,250.0\nMean\t775.75\n',
    "units in names": "sep=;\nx_cm;T / K\n25;301.5\n150;1.25E+03\n",
    "units in cells": "x,T\n0.25,301.5 K\n1.5,1250 K\n",
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_as_spreadsheets_save_them(tmp_path, name):
    (tmp_path / "t.csv").write_text(TABLES[name], encoding="utf-8-sig")
    process = launch("gsis-convert", "-table", tmp_path / "t.csv", "-columns", "x=m,T=K")
    assert process.stdout.split() == ["x,T", "0.25,301.5", "1.5,1250"], process.stderr


def test_points_in_a_picture(tmp_path):
    """All that a spreadsheet may do to a table at once changes no stroke."""
    solve(tmp_path, "-case plates -gas Ar -units si -pressure 10 -mesh_scale 0.01 -bc_left_temperature 400")
    texts = ["x,T_1\n0.002,373.15\n0.0075,323.65\n",
             "Measured; by hand\n\nNo;X;remark;t_1\n;mm;;°C\n1;2;first;100\n2;7,5;;50,5\n"]
    pictures = []
    for text in texts:
        (tmp_path / "points.csv").write_text(text, encoding="utf-8-sig")
        process = launch("gsis-plot", ".", *"-fields T -points points.csv -output p.png -dpi 40".split(), cwd=tmp_path)
        assert process.returncode == 0, process.stderr
        pictures.append((tmp_path / "p.png").read_bytes())
        line = tmp_path / "line.csv"
        line.write_text(line.read_text().replace(",", ";").replace(".", ",").upper())
    assert pictures[0] == pictures[1]


def test_outgassing_by_formula_and_by_table(tmp_path):
    (tmp_path / "q.csv").write_text("x,H2O [mbar l/(s cm2)]\n0,0\n2,4e-9\n")
    for value in ("0, 2e-9*x mbar l/s/cm2", tmp_path / "q.csv"):
        run = solve(tmp_path / "out", f"{SQUARE} -gas Ar,H2O -bc_walls_type reservoir -bc_lid_outgassing", value)
        loads = run.loads("lid")
        rate = 2e-6 * loads["x"] * run.summary["gas"]["mass"][1] / (BOLTZMANN * 300)
        assert -loads["mass_flux_2"] == approx(rate, rel=1e-8, abs=0)
        assert run.boundaries["lid"]["mass_flow"][0] == 0


@pytest.mark.parametrize("kind", ["reservoir", "pressure"])
def test_an_opening_whose_state_varies(tmp_path, kind):
    """Into a vacuum, each face sends its own half Maxwellian."""
    run = solve(tmp_path, f"{SQUARE} -gas He,Ar -bc_walls_type vacuum -bc_lid_type {kind} "
                          "-bc_lid_temperature 100+900*x "
                          "-bc_lid_pressure 1e-6*(1+x^2)mbar -bc_lid_mole_fractions x/2,1-x/2")
    x = np.arange(0.125, 2, 0.25)
    flows = [0.25 * np.sum(share * 1e-4 * (1 + x * x) * np.sqrt(mass / (2 * pi * BOLTZMANN * (100 + 900 * x))))
             for share, mass in zip((x / 2, 1 - x / 2), run.summary["gas"]["mass"])]
    assert run.boundaries["walls"]["mass_flow"] == approx(flows, rel=2e-3)


def test_a_stream_whose_speed_varies(tmp_path):
    """The velocity grid must hold the fastest face's gas, and the first flight must not take the stream as uniform."""
    run = solve(tmp_path, "-case cavity -mesh_parameters nx=4,ny=2,stretch=1 -gas Ar -kn 1e6 -bc_walls_type vacuum "
                          "-bc_lid_type reservoir -bc_lid_velocity 0,-4-8*x")
    assert run.boundaries["walls"]["mass_flow"][0] == approx(8, rel=2e-3)
    assert -run.boundaries["walls"]["force"][1] == approx(1 + np.mean(np.array([5, 7, 9, 11]) ** 2), rel=2e-3)


def test_a_radiating_wall(tmp_path):
    run = solve(tmp_path, "-case", CASES / "radiating_wall.yaml")
    loads = run.loads("plate")
    assert loads["temperature"] == approx(456.9, rel=1e-3)
    assert loads["heat_flux"] == approx(1977, rel=3e-3)
    assert loads["heat_flux"] == approx(0.8 * STEFAN * loads["temperature"] ** 4, rel=1e-4)


def test_a_radiating_wall_in_a_dense_gas(tmp_path):
    """Conduction with a conductivity that goes as a power of T, against radiation to warm surroundings."""
    run = solve(tmp_path, "-case plates -gas X -gas_X_mass 40 -gas_X_diameter 4e-10 -units si "
                          "-pressure 1e5 -temperature "
                          "600 -mesh_scale 1mm -bc_right_emissivity 0.9 -bc_right_ambient_temperature 20°C")
    T = float(run.loads("right")["temperature"])
    conducted = run.summary["gas"]["conductivity"] * 600 / 1.5 * (1 - (T / 600) ** 1.5) / 1e-3
    assert [run.boundaries["right"]["heat"], conducted] == approx([0.9 * STEFAN * (T**4 - 293.15**4)] * 2, rel=3e-3)


@pytest.mark.parametrize("value, words", [
    ("300" + "+x" * 600, ["too long"]),
    ("(" * 40 + "x" + ")" * 40, ["too deep"]),
    ("300/x", ["not finite", "x, y, z = 0, 2, 0"]),
    ("300+sqrt(x-1)", ["not finite"]),
    ("300-400*x", ["above 0", "gives -"]),
    ("300+400*w", ["found 'w'", "x, y, z"]),
    ("300+400*t", ["the time t", "-ts_max_time"]),
    ("system(ls)", ["found 'system"]),
    ("x=300", ["found '=300'"]),
    ("300+", ["cannot read the formula"]),
    ("0,5*x", ["decimal point"]),
    ("300+x mbar", ["a pressure"]),
    ("none.csv", ["no table"]),
    ("x,p\n0,1\n", ["no column T", "x, p"]),
    ("x,T\n0,300\n1,\n", ["line 3", "none"]),
    ("x,T\n0,300\n1,3OO\n", ["line 3", "'OO'"]),
    ("x,T\n0,5,300\n", ["line 2", "semicolons"]),
    ("x\tT\n1\t1,250\n", ["1,250", "thousands"]),
    ("x,T (Pa)\n0,300\n", ["'Pa'", "a temperature"]),
    ("0,300\n1,400\n", ["no header"]),
], ids=lambda value: value[:12] if isinstance(value, str) else "")
def test_refusals(tmp_path, value, words):
    if "\n" in value:
        (tmp_path / "t.csv").write_text(value)
        value = tmp_path / "t.csv"
    message = refusal(launch("gsis", *SQUARE.split(), "-check", "-bc_lid_temperature", value))
    assert all(word in message for word in words), message


@pytest.mark.parametrize("text, words", [("x,T\n0,300\n2000,400\n", "x [mm]"), ("x,T\n0,300\n0.002,400\n", "beyond"),
                                         ("x,T\n0,300\n0,310\n2,400\n", "lines 2 and 3")])
def test_a_table_that_does_not_fit_gets_a_warning(tmp_path, text, words):
    (tmp_path / "t.csv").write_text(text)
    process = launch("gsis", *SQUARE.split(), "-check", "-bc_lid_temperature", tmp_path / "t.csv")
    assert process.returncode == 0 and words in process.stderr


@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "#WERT!", "####"])
@pytest.mark.parametrize("row", [1, 2, 3])
def test_a_spreadsheets_error_starts_no_comment(tmp_path, cell, row):
    lines = ["x,y,T", "0,0,300", "1,0,350", "0,1,400", "#1,1,500"]
    lines[row] = cell + lines[row][1:]
    (tmp_path / "wall.csv").write_text("\n".join(lines))
    message = refusal(launch("gsis", "-case", "cavity", "-bc_walls_temperature", tmp_path / "wall.csv", "-check"))
    assert f"line {row + 1}" in message
