"""One answer on any split of the ranks over space and velocity. Waiting ranks spin, so these runs are tiny."""
import pytest
from pytest import approx

from harness import solve

FLOWS = {
    "channel": ("-case channel -kn 0.2 -mesh_parameters nx=12,ny=6", "walls"),
    "cylinder": ("-case cylinder -gas Ar -mach 1 -mesh_parameters nx=8,ny=6,triangles=1", "cylinder"),
    "nozzle": ("-case nozzle -gas Ar -mesh_parameters nx=12,ny=2 -velocity_size 8", "wall"),
    "nozzle_axi": ("-case nozzle_axi -gas Ar -mesh_parameters nx=12,ny=4", "wall"),
}
RUNS = [(flow, *layout) for flow in FLOWS for layout in ((2, 1), (1, 2))] + [("channel", 3, 1), ("channel", 2, 2)]


@pytest.mark.parametrize("flow,space,velocity", RUNS)
def test_layout(tmp_path, flow, space, velocity):
    options, wall = FLOWS[flow]
    serial = solve(tmp_path / "serial", f"{options} -tol 1e-8")
    split = solve(tmp_path / "split", f"{options} -tol 1e-8 -ranks_space {space}", ranks=space * velocity)
    assert split.summary["ranks"] == {"total": space * velocity, "space": space, "velocity": velocity}
    for key in ("force", "heat"):
        assert split.boundaries[wall][key] == pytest.approx(serial.boundaries[wall][key], rel=1e-6, abs=1e-8)
    assert split.summary["iterations"] <= 1.3 * serial.summary["iterations"]


def test_more_ranks_than_cells(tmp_path):
    options = "-case plates -gas Ar -mesh_parameters nx=2 -bc_right_temperature 2 -estimate_error"
    one, three = (solve(tmp_path / str(ranks), f"{options} -ranks_space {ranks}", ranks=ranks) for ranks in (1, 3))
    assert three.line["T"] == approx(one.line["T"], rel=1e-6)
    assert three.boundaries["left"]["heat"] == approx(one.boundaries["left"]["heat"], rel=1e-6)
