"""The driver of make campaign."""
import json
import shlex
import statistics

import pytest
from harness import launch, refusal, solve


def listed(*options):
    return launch("gsis-campaign", "-list", *options).stdout.splitlines()


def test_a_seed_and_a_number_decide_a_run():
    runs = listed("-random_seed", 7, "-count", 30)
    assert len({run.partition(" ")[2] for run in runs}) == 30
    assert listed("-random_seed", 7, "-run", "29,3") == [runs[2], runs[28]]
    assert not set(runs) & set(listed("-random_seed", 0, "-count", 30))


def test_rows_repeat_their_runs_and_are_tallied(tmp_path):
    process = launch("gsis-campaign", "-run", "1,2", "-mesh_parameters", "nx=6", "-gas", "Ar", "-mole_fractions", 1,
                     "-seconds", 600, "-output", tmp_path)
    assert process.returncode == 0, process.stdout + process.stderr
    sweeps = [json.loads((tmp_path / f"seed1/{n}/summary.json").read_text())["kinetic_sweeps"] for n in (1, 2)]
    assert "2 of 2 runs converged" in process.stdout
    assert f"median {statistics.median(sweeps):g}, largest {max(sweeps)}" in process.stdout
    row = shlex.split(process.stdout.splitlines()[1])
    assert solve(tmp_path / "again", "", *row[6:]).summary["kinetic_sweeps"] == int(row[3]) == sweeps[0]


@pytest.mark.parametrize("options, status, words", [("-max_it 1", 2, "iteration limit"), ("-tol -1", 1, "failed"),
                                                    ("-seconds 0.001", 2, "time limit")])
def test_a_run_that_does_not_converge_fails_the_campaign(tmp_path, options, status, words):
    process = launch("gsis-campaign", "-count", 1, "-output", tmp_path, *options.split())
    assert (process.returncode, process.stderr) == (status, "")
    assert words in process.stdout and "0 of 1 runs converged" in process.stdout


@pytest.mark.parametrize("options, words", [("-count 0", "from 1"), ("-seconds 0", "above 0"), ("-run x", "whole"),
                                            ("-seed 3", "-random_seed")])
def test_mistakes_are_named(tmp_path, options, words):
    assert words in refusal(launch("gsis-campaign", *options.split(), cwd=tmp_path))
