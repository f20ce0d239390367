"""gsis-study, as a user runs it."""
import csv
import fcntl
import json
import math
import os
import select
import shlex
import shutil
import signal
import subprocess

import pytest
from harness import BUILD, ROOT, launch, solve

COUETTE = "-case plates -gas Ar -prandtl 1 -bc_left_velocity 0,-0.001 -bc_right_velocity 0,0.001"


def study(folder, options, status=0, drawn="-y iterations"):
    """As in solve(), the runs have no estimate unless the options ask for one."""
    plain = "" if "-estimate_error" in options or "-stability" in options else "-estimate_error false"
    process = launch("gsis-study", *shlex.split(f"{drawn} {options} {plain}"), "-output", folder)
    assert process.returncode == status, process.stdout + process.stderr
    return process


def read(path):
    """The rows of a CSV file, without the times, which differ from run to run."""
    rows = csv.DictReader(line for line in path.read_text().splitlines() if not line.startswith("#"))
    return [{name: cell for name, cell in row.items() if not name.endswith("seconds")} for row in rows]


def published(quantity):
    return {float(row["at"]): float(row["value"])
            for row in read(ROOT / "tests/reference/published.csv") if row["quantity"] == quantity}


def knudsen(delta):
    return f"{math.sqrt(math.pi) / (2 * delta):.9g}"


def test_rows_are_the_solvers_results_and_limits_are_shown(tmp_path):
    study(tmp_path, f"{COUETTE} -vary kn=0.01:1:3 -vary scheme=gsis,cis -max_it 100 -format svg", status=2, drawn="")
    rows = read(tmp_path / "study.csv")
    assert [(row["kn"], row["scheme"]) for row in rows] == [(kn, scheme) for scheme in ("gsis", "cis")
                                                            for kn in ("0.01", "0.1", "1")]
    assert (rows[3]["status"], rows[3]["iterations"], rows[5]["status"]) == ("iteration limit", "100", "converged")
    alone = solve(tmp_path / "alone", f"{COUETTE} -kn 0.1")
    assert int(rows[1]["iterations"]) == alone.summary["iterations"]
    assert float(rows[1]["left_force_y"]) == pytest.approx(alone.boundaries["left"]["force"][1], rel=1e-10)
    assert "not converged: iteration limit" in (tmp_path / "study.svg").read_text()
    totals = (tmp_path / "boundaries.svg").read_text()
    assert "left force y" in totals and "mass flow" not in totals
    assert not list(tmp_path.glob("runs/*/checkpoint*"))


def test_any_number_of_the_summary_is_a_column_with_its_error(tmp_path):
    path = "boundaries.left.force.2"
    study(tmp_path, f"{COUETTE} -mesh_parameters nx=4 -estimate_error -vary kn=0.1,1 -format svg "
                    f"-column 'inverse=2/{path}'", drawn=f"-y {path},inverse,volume,boundaries.right.incident_flux")
    for row in read(tmp_path / "study.csv"):
        walls = json.loads((tmp_path / row["folder"] / "summary.json").read_text())["boundaries"]
        value, error = walls["left"]["force"][1], walls["left"]["error"]["force"][1]
        assert [float(row[name]) for name in (path, f"{path}_error", "inverse", "inverse_error", "volume")] == (
            pytest.approx([value, error, 2 / value, 2 * error / value**2, 1], rel=1e-4))
        assert float(row["boundaries.right.incident_flux"]) == pytest.approx(walls["right"]["incident_flux"][0])
    assert (tmp_path / "study.svg").read_text().count('id="LineCollection') == 3
    refused = study(tmp_path, f"{COUETTE} -vary kn=1", status=1, drawn="-y boundaries.left.force.0")
    assert "count from 1" in refused.stderr and "boundaries.left.force." in refused.stderr.partition("mean")[2]


def test_a_long_channel_has_the_knudsen_minimum(tmp_path):
    deltas = (0.1, 1, 10)
    study(tmp_path, "-case channel -gas Ar -prandtl 1 -mesh_parameters length=100,nx=30,ny=16 "
          f"-bc_outlet_pressure_ratio 0.99 -probe_line 45,0.5,55,0.5 -vary kn={','.join(map(knudsen, deltas))} "
          "-column 'G=-sqrt(2)*outlet_mass_flow/probe_p_slope'")
    rate = dict(zip(deltas, (float(row["G"]) for row in read(tmp_path / "study.csv"))))
    assert rate[0.1] > rate[1] < rate[10]
    for delta in (1, 10):
        assert rate[delta] == pytest.approx(published("poiseuille")[delta], rel=0.02)


def test_refinement_finds_the_published_stress_and_a_known_order(tmp_path):
    study(tmp_path, f"{COUETTE} -kn {knudsen(10)} -tol 1e-10 -refine mesh.nx=32,48,128 "
          "-column 'stress=left_force_y*sqrt(2)/0.002' -column 'known=7+cells^-1.5'")
    found = {row["quantity"]: row for row in read(tmp_path / "refinement.csv")}
    assert float(found["stress"]["extrapolated"]) == pytest.approx(published("couette")[10], rel=1e-4)
    assert [float(found["known"][name]) for name in ("order", "extrapolated")] == pytest.approx([1.5, 7], rel=1e-9)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_study_resumes_to_the_same_table(tmp_path, ending):
    """The second run's log is a small pipe. Once that is full, the run waits in mid-solve for the signal."""
    options = f"{COUETTE} -scheme cis -mesh_parameters nx=16 -vary kn=1,0.1,2 -estimate_error false"
    command = [BUILD / "gsis-study", *options.split(), "-output", tmp_path / "killed"]
    log = tmp_path / "killed/runs/kn=0.1.log"
    log.parent.mkdir(parents=True)
    os.mkfifo(log)
    with open(os.open(log, os.O_RDONLY | os.O_NONBLOCK), "rb", buffering=0) as pipe:
        fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 4096)
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
            assert select.select([pipe], [], [], 300)[0]
            os.set_blocking(pipe.fileno(), True)
            assert any(b"imbalance" in line for line in pipe)
            process.send_signal(ending)
            pipe.read()
    log.unlink()
    assert process.returncode != 0 and len(read(tmp_path / "killed/study.csv")) == 1
    assert study(tmp_path / "killed", options).stdout.count("(reused)") == 1
    study(tmp_path / "whole", options)
    assert read(tmp_path / "killed/study.csv") == read(tmp_path / "whole/study.csv")


def test_a_run_is_reused_only_while_its_inputs_are_the_same(tmp_path):
    mesh, case = tmp_path / "my gap.geo", tmp_path / "gap.yaml"
    shutil.copy(ROOT / "meshes/plates.geo", mesh)
    case.write_text("case: plates\nmesh: my gap.geo\nbc_left_temperature: 1.1\n")

    def reused(more=""):
        return "(reused)" in study(tmp_path / "study", f"-case {case} -vary kn=1 {more}").stdout

    assert [reused(), reused()] == [False, True]
    mesh.write_text(mesh.read_text().replace("nx = 64", "nx = 10"))
    assert not reused()
    assert read(tmp_path / "study/study.csv")[0]["cells"] == "10"
    case.write_text(case.read_text().replace("1.1", "1.2"))
    assert not reused()
    solve(tmp_path / "study/runs/kn=1", "-case plates")
    assert not reused()
    assert not reused("-tol 1e-7")


def test_a_failed_run_is_marked_and_the_others_go_on(tmp_path):
    study(tmp_path, f"{COUETTE} -vary kn=1,-1,2", status=1)
    rows = read(tmp_path / "study.csv")
    assert [row["status"] for row in rows] == ["converged", "failed", "converged"]
    assert "-kn" in rows[1]["message"] and rows[1]["left_force_y"] == ""
    assert (tmp_path / "study.png").is_file()


def test_the_solvers_warnings_are_passed_on(tmp_path):
    process = study(tmp_path, f"{COUETTE} -probe_line 0,2 -vary kn=1,2")
    assert process.stdout.count("Warning: ") == 1
    assert all("outside" in row["message"] for row in read(tmp_path / "study.csv"))


def test_seeds_save_iterations_and_keep_the_answer(tmp_path):
    options = f"{COUETTE} -scheme cis -mesh_parameters nx=16 -tol 1e-8 -vary kn=0.2,0.21"
    study(tmp_path / "cold", options)
    study(tmp_path / "seeded", f"{options} -seed_previous")
    cold, seeded = (read(tmp_path / name / "study.csv")[1] for name in ("cold", "seeded"))
    assert int(seeded["iterations"]) < int(cold["iterations"])
    assert float(seeded["left_force_y"]) == pytest.approx(float(cold["left_force_y"]), rel=1e-5)
    assert study(tmp_path / "seeded", f"{options} -seed_previous").stdout.count("(reused)") == 2


def test_two_ranks_and_values_that_are_lists(tmp_path):
    study(tmp_path, "-case plates -mesh_parameters nx=8 -ranks 2 -vary mole_fractions 0.25,0.75")
    summary = json.loads((tmp_path / read(tmp_path / "study.csv")[0]["folder"] / "summary.json").read_text())
    assert (summary["ranks"]["total"], summary["gas"]["mole_fractions"]) == (2, [0.25, 0.75])


def test_decay_rates_are_tabled_and_drawn(tmp_path):
    study(tmp_path, "-stability -vary gas=mixture1,mixture2 -vary kn=0.01,1", drawn="")
    reference = {(f"mixture{row['mixture']}", float(row["kn"])): float(row["gsis"])
                 for row in read(ROOT / "tests/reference/stability.csv") if row["ratio"] == "1"}
    rows = read(tmp_path / "stability.csv")
    assert len(rows) == 4 and (tmp_path / "stability.png").is_file()
    for row in rows:
        assert float(row["gsis"]) == pytest.approx(reference[row["gas"], float(row["kn"])], rel=0.005)


@pytest.mark.parametrize("options, cause", [
    ("", "Nothing is varied"),
    ("-vary kn=0:1:3", "FIRST:LAST:COUNT"),
    ("-vary kn=1,2 -with mach=1", "as many values"),
    ("-vary kn=1 -column 'a=open(1)'", "a formula holds"),
    ("-vary kn=1 -y left_heet", "Did you mean left_heat?"),
])
def test_mistakes_are_named(tmp_path, options, cause):
    assert cause in study(tmp_path, f"-case plates {options}", status=1).stderr
