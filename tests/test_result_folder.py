"""Neither a second run nor a kill costs a run what it has found."""
import os
import signal
import subprocess

from pytest import approx

from harness import BUILD, Result, launch, refusal, solve

SMALL = "-case plates -gas Ar -mesh_parameters nx=2"


def test_two_runs_do_not_write_one_folder(tmp_path):
    """The last to end is the first to start: it waits for its table, which comes through a pipe."""
    folder, table = tmp_path / "out", tmp_path / "wall.csv"
    os.mkfifo(table)

    def start(options, *more):
        return subprocess.Popen([BUILD / "gsis", *f"{SMALL} {options}".split(), *more, "-output", folder], text=True,
                                stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    with start("-kn 3 -bc_left_temperature", table) as slow, open(table, "w") as pipe:
        with start("-kn 1e-3 -bc_left_temperature 2 -scheme cis -tol 1e-300 -max_it 1e9") as first:
            try:
                assert any(line.startswith("iteration") for line in first.stdout)
                first.send_signal(signal.SIGSTOP)
                assert "another run is using" in refusal(launch("gsis", *SMALL.split(), "-output", folder))
            finally:
                first.terminate()
                first.send_signal(signal.SIGCONT)
                first.communicate(timeout=60)
        pipe.write("x,T\n0,2\n")
        pipe.close()
        assert "another run has written" in slow.communicate(timeout=60)[1]
    assert (first.returncode, slow.returncode) == (2, 1)
    assert Result(folder, None).summary["gas"]["kn"] == approx(1e-3)
    assert solve(folder, f"{SMALL} -kn 2").summary["gas"]["kn"] == approx(2)


def test_a_run_that_is_killed_while_it_writes_can_go_on(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("LD_PRELOAD", str(BUILD / "killed.so"))
        killed = launch("gsis", *f"{SMALL} -bc_left_temperature 2 -bc_right_temperature 2 -output".split(), tmp_path)
    assert killed.returncode == -signal.SIGKILL and not (tmp_path / "summary.json").exists()
    run = solve(tmp_path, "-restart", tmp_path)
    assert "Start: iteration" in run.process.stdout and run.line["T"] == approx(2, rel=2e-3)
