"""Small, hard flows that fail without some safeguard. `make ablation` checks that they do; see docs/safeguards.md."""
from math import sqrt

import h5py
import pytest

from harness import ROOT, launch, refusal, solve

MESHES = ROOT / "tests/meshes"
VESSELS = "-bc_inlet_type reservoir -bc_outlet_type reservoir"
COUNTERFLOW = f"-case channel {VESSELS} -bc_inlet_mole_fractions 1,0"
STRIP = (f"-mesh {MESHES}/tilted.geo -gas Ar -kn 10 -bc_inlet_type wall -bc_outlet_type wall -bc_top_type symmetry "
         "-bc_bottom_type symmetry")
BOX = f"-mesh {MESHES}/tilted.geo -bc_outlet_type wall -bc_top_type symmetry"
SMALL_BODY = "-units si -mesh_scale 10mm"
STICKING = "-bc_block_sticking 1 -bc_plate_sticking 1"
SWEPT = "-acceleration 1e-9,0"  # a body force rules out chords, and leaves the first flight


def block(kn, speed, size):
    """A block that shades part of a plate from a stream of argon."""
    return (f"-mesh {MESHES}/shadow.geo -mesh_parameters dim=2,size={size} -gas Ar -kn {kn} -bc_far_type reservoir "
            f"-bc_far_velocity {speed},0 -bc_ahead_type reservoir -bc_ahead_velocity {speed},0 -bc_block_type wall "
            "-bc_plate_type wall")


# The most iterations, the most Newton steps, and the options. Each flow needs about two thirds of its limits.
FLOWS = {
    "strong_shock": (16, 60, "-case shock -gas mixture4 -mach 12"),
    "trace_in_a_shock": (18, 100, "-case shock -gas He,Xe -mole_fractions 0.999,0.001 -mach 5"),
    "rest": (3, 10, "-case channel -bc_outlet_pressure_ratio 1 -mesh_parameters nx=6,ny=4"),
    "conduction": (14, 25, "-case plates -gas Ar -kn 1 -bc_left_temperature 2"),
    "sweeps_alone": (60, 10, "-case plates -gas Ar -kn 0.1 -scheme cis -anderson 8 -velocity_size 6 "
                             "-bc_right_temperature 1.5 -mesh_parameters nx=8"),
    "stratified": (6, 16, "-case plates -kn 100 -acceleration 0.2"),
    "dense_plates": (9, 45, "-case plates -gas mixture4 -kn 1e-6 -bc_left_temperature 1.25 -bc_right_temperature 0.75 "
                            "-bc_right_velocity 0,0.05"),
    "thin_plates": (22, 90, "-case plates -gas mixture4 -kn 30 -bc_right_temperature 3 -bc_right_velocity 0,1 "
                            "-mesh_parameters nx=24"),
    "hot_plate": (16, 50, "-case plates -gas mixture3 -mole_fractions 1e-4,0.9999 -kn 0.002 -bc_right_temperature 20 "
                          "-bc_right_velocity 0,0.4 -mesh_parameters nx=12,stretch=1"),
    "hot_fast_plate": (28, 150, "-case plates -gas mixture3 -mole_fractions 0.98,0.02 -kn 0.06 "
                                "-bc_right_temperature 20 -bc_right_velocity 0,1 -mesh_parameters nx=12"),
    "cold_fast_plate": (25, 150, "-case plates -gas He,Xe -mole_fractions 0.98,0.02 -kn 0.2 -bc_right_temperature 0.1 "
                                 "-bc_right_velocity 0,2 -mesh_parameters nx=12"),
    "thin_cavity": (20, 30, "-case cavity -gas Ar -kn 1e3 -bc_lid_temperature 2 -mesh_parameters nx=8,ny=8 "
                            "-first_flight false"),
    "cold_lid": (14, 50, "-case cavity -gas mixture2 -mole_fractions 0.98,0.02 -kn 0.01 -mach 0.8 "
                         "-bc_lid_temperature 0.3 -mesh_parameters nx=7,ny=7"),
    "vortex": (14, 60, "-case cavity -gas Ar -kn 8e-5 -mesh_parameters nx=24,ny=24"),
    "swept_trace": (10, 28, f"{COUNTERFLOW} -kn 0.00262 -gas Ne,CO2 -mole_fractions 0.99996,4e-5 "
                            "-bc_outlet_pressure_ratio 0.122 -mesh_parameters nx=20,ny=6"),
    "counterflow": (16, 90, f"{COUNTERFLOW} -gas He,Xe -kn 0.02 -bc_outlet_pressure_ratio 0.1 "
                            "-mesh_parameters nx=12,ny=3,triangles=1"),
    "dense_counterflow": (14, 60, f"{COUNTERFLOW} -gas mixture2 -kn 3e-4 -bc_outlet_pressure_ratio 0.02 "
                                  "-mesh_parameters nx=12,ny=3,triangles=1"),
    "orifice": (16, 40, "-case tube -kn 2.5 -gas He,Ar -mesh_parameters triangles=1,length=0,ny=5 "
                        "-velocity_refinement 0.4"),
    "jet": (16, 50, f"-mesh {MESHES}/jet.geo -mesh_parameters fine=0.5,coarse=5 -axisymmetric -units si "
                    "-mesh_scale 5e-4 -gas Ar -pressure 1333 -bc_hole_type pressure -bc_hole_pressure 8e4 "
                    "-bc_hole_temperature 4000 -bc_plate_type wall -bc_outside_type reservoir"),
    "empty_wake": (14, 42, "-case cylinder -gas Ar -kn 300 -mach 15 -bc_cylinder_temperature 10 -first_flight false "
                           "-mesh_parameters nx=14,ny=10,triangles=1"),
    "shadow": (20, 90, f"{block(3, 15, 0.25)} {STICKING}"),
    "dark_shadow": (15, 60, f"{block(0.8, 12, 0.4)} {STICKING}"),
    "plume": (19, 60, "-case plume -gas Ar -kn 0.002 -mesh_parameters size=0.3"),
    "oblique_mirrors": (32, 50, f"{STRIP} -bc_inlet_temperature 4 -mesh_parameters angle=30,nx=6,ny=2,stretch=1 "
                                "-first_flight false"),
    "fv_mirrors": (20, 30, f"{STRIP} -transport fv -bc_inlet_temperature 1.5 -mesh_parameters nx=12,ny=2,stretch=1"),
    "fv_stream": (43, 70, "-transport fv -anderson 20 -case sphere -gas Ar -kn 340 -mach 6.7 "
                          "-mesh_parameters nx=12,ny=8"),
    "fv_thin_cylinder": (31, 50, "-transport fv -case cylinder -kn 1e4 -mach 3 -mesh_parameters nx=16,ny=12"),
    "shock_on_few_velocities": (15, 30, "-case shock -gas Ar -mach 3 -velocity_size 8 -mesh_parameters nx=40"),
    "xenon_in_a_shock": (14, 45, "-case shock -gas He,Xe -mole_fractions 0.99,0.01 -mach 4.5 -mesh_parameters nx=80"),
    "heavy_trace_in_a_shock": (10, 55, "-case shock -gas mixture3 -mole_fractions 0.998,0.002 -mach 2.6 "
                               "-mesh_parameters nx=40"),
    "light_trace_in_a_shock": (12, 22, "-case shock -gas mixture3 -mole_fractions 1.4e-5,0.999986 -mach 4.2 "
                               "-mesh_parameters nx=60"),
    "trace_in_a_strong_shock": (10, 70, "-case shock -gas mixture4 -mole_fractions 0.999985,1.5e-5 -mach 10 "
                                "-mesh_parameters nx=80"),
    "plates_on_few_velocities": (20, 30, "-case plates -gas Ar -kn 1e-3 -velocity_size 4 -bc_right_temperature 3 "
                                 "-mesh_parameters nx=12"),
    "thin_cold_plate": (33, 57, "-case plates -gas mixture4 -kn 15 -bc_right_velocity 0,0.2 "
                        "-bc_right_temperature 0.074 -mesh_parameters nx=24,stretch=1 -first_flight false"),
    "vanishing_trace": (24, 125, "-case plates -gas He,Xe -mole_fractions 0.9999,1e-4 -kn 0.003 "
                        "-bc_left_type reservoir -bc_left_mole_fractions 1,0 -bc_right_type reservoir "
                        "-bc_left_velocity 0.3 -bc_right_velocity 0.3 -mesh_parameters nx=100,stretch=1"),
    "creeping_mixture": (9, 27, "-case cavity -gas mixture2 -kn 1.5e-5 -mach 0.0013 -bc_lid_temperature 0.84 "
                         "-mesh_parameters nx=10,ny=10"),
    "fast_vortex": (12, 36, "-case cavity -gas Ar -kn 4.3e-5 -mesh_parameters nx=24,ny=24"),
    "slow_duct": (11, 22, f"-case channel {VESSELS} -gas mixture4 -mole_fractions 0.00021,0.99979 -kn 0.00066 "
                  "-bc_outlet_pressure_ratio 0.999 -bc_walls_temperature 1.3 "
                  "-mesh_parameters nx=14,ny=5,length=1000"),
    "warm_duct": (14, 23, f"-case channel {VESSELS} -gas He,Xe -kn 0.026 -bc_outlet_pressure_ratio 0.999 "
                  "-bc_walls_temperature 1.3 -mesh_parameters nx=21,ny=7,length=100"),
    "flushed_duct": (11, 23, f"{COUNTERFLOW} -mole_fractions 3.7e-6,0.9999963 -kn 0.0026 "
                     "-bc_outlet_pressure_ratio 0.64 -mesh_parameters nx=12,ny=4"),
    "slow_counterflow": (12, 50, f"{COUNTERFLOW} -gas mixture4 -mole_fractions 0.9999998,2e-7 -kn 0.0089 "
                         "-bc_outlet_pressure_ratio 0.8 -mesh_parameters nx=24,ny=8"),
    "steep_tail": (11, 60, f"{COUNTERFLOW} -gas mixture4 -mole_fractions 0.99999956,4.4e-7 -kn 0.00065 "
                   "-bc_outlet_pressure_ratio 0.034 -mesh_parameters nx=12,ny=4,triangles=1"),
    "strong_purge": (24, 70, "-case gas_lock_axi -gas He,Xe -pressure 1.9 -bc_purge_sccm 190 "
                     "-mesh_parameters nx=20,ny=4"),
    "dense_creep": (12, 30, "-case thermal_creep -gas He,Xe -pressure 4.1e5 -mesh_parameters nx=12,ny=6"),
    "centrifuge": (19, 40, "-case rotor -gas He,Xe -pressure 27000 -bc_rotor_angular_velocity 210000rpm "
                   "-mesh_parameters nx=32,ny=4"),
    "dense_rotor": (10, 27, "-case rotor -gas SF6 -pressure 2300 -bc_rotor_angular_velocity 120000rpm "
                    "-mesh_parameters nx=48,ny=6"),
    "bow_shock": (11, 32, "-case cylinder -gas Ar -kn 0.002 -mach 5 -mesh_parameters nx=24,ny=24"),
    "grazing_stream": (50, 105, "-case cylinder -gas Ar -kn 3 -mach 13 -bc_cylinder_temperature 0.33 -anderson 0 "
                       "-mesh_parameters nx=16,ny=12"),
    "hot_cylinder": (17, 30, "-case cylinder -gas H2O,SF6 -kn 1.5 -mach 2.4 -bc_cylinder_temperature 7.8 "
                     "-mesh_parameters nx=18,ny=15"),
    "shiny_cylinder": (20, 80, f"-case cylinder -gas Ar {SMALL_BODY} -pressure 0.031 -mach 15 "
                       "-bc_cylinder_emissivity 0.0016 -mesh_parameters nx=10,ny=8"),
    "backscattering_cylinder": (15, 35, "-case cylinder -gas N2 -kn 0.011 -mach 6.3 -bc_cylinder_temperature 9.8 "
                                "-bc_cylinder_tangential_accommodation 2 -bc_cylinder_normal_accommodation 0 "
                                "-bc_cylinder_internal_accommodation 0.01 -mesh_parameters nx=10,ny=8"),
    "cold_lampis_sphere": (7, 36, "-case sphere -gas CH4,H2O,SF6 -kn 0.00061 -mach 1.9 -bc_sphere_temperature 0.33 "
                           "-bc_sphere_tangential_accommodation 1.3 -bc_sphere_normal_accommodation 0.041 "
                           "-mesh_parameters nx=12,ny=8"),
    "hot_lampis_sphere": (14, 33, "-case sphere -gas mixture2 -mole_fractions 0.971,0.029 -kn 33 -mach 2.2 "
                          "-bc_sphere_temperature 6.2 -bc_sphere_tangential_accommodation 1 "
                          "-bc_sphere_normal_accommodation 0.26 -mesh_parameters nx=12,ny=8"),
    "shiny_sphere": (30, 54, f"-case sphere -gas Ar {SMALL_BODY} -pressure 3 -mach 11 -bc_sphere_emissivity 0.045 "
                     "-mesh_parameters nx=12,ny=8"),
    "faceted_chamber": (15, 27, "-case chamber -mesh_parameters size=100 -velocity_refinement 0.6"),
    "sharp_shadow": (24, 120, f"{block(2600, 15, 0.4)} {STICKING} {SWEPT}"),
    "coarse_shadow": (16, 35, f"{block(9000, 7.6, 0.5)} {STICKING} {SWEPT}"),
    "transitional_shadow": (18, 63, f"{block(0.5, 12, 0.4)} {STICKING}"),
    "fast_shadow": (20, 45, f"{block(0.56, 16, 0.25)} {STICKING}"),
    "steep_shadow": (10, 42, f"{block(1.1, 17, 0.25)} {STICKING}"),
    "struck_plate": (16, 60, f"{block(15, 18, 0.5)} -bc_plate_temperature 1.6"),
    "cold_mirror": (18, 30, f"{BOX} -gas Ar -kn 0.11 -bc_inlet_type wall -bc_inlet_temperature 4 "
                    "-bc_outlet_temperature 0.11 -bc_bottom_type wall -mesh_parameters angle=40,nx=5,ny=3,stretch=1"),
    "stopped_stream": (14, 70, f"{BOX} -gas mixture2 -mole_fractions 1.2e-7,0.99999988 -kn 0.0027 "
                       "-bc_inlet_type reservoir -bc_inlet_velocity 3.3,0 -bc_inlet_temperature 9 "
                       "-bc_bottom_type symmetry -mesh_parameters angle=30,nx=10,ny=8,stretch=1"),
}

# The most values of f, and the options.
GRIDS = {
    "cold_plume": (320_000, "-case plume -gas N2 -kn 0.00021 -mesh_parameters size=0.2,faces=1,radius=0.05 "
                   "-velocity_refinement 0.5"),
    "thin_plume": (20_000, "-case plume -gas Ar -kn 0.0034 -mesh_parameters size=0.2,faces=1 "
                   "-velocity_refinement 0.5"),
    "flown_plume": (31_000, "-case plume -gas Ar -kn 0.00079 -mesh_parameters size=0.2,faces=1,radius=0.005 "
                    "-velocity_refinement 0.5"),
    "radiating_lee": (130_000, f"-case cylinder -gas Ar {SMALL_BODY} -pressure 3 -mach 4 -bc_cylinder_emissivity 0.8 "
                      "-mesh_parameters nx=10,ny=8"),
}


@pytest.mark.parametrize("name", FLOWS)
def test_converges(tmp_path, name):
    iterations, newton_steps, options = FLOWS[name]
    assert solve(tmp_path, f"{options} -max_it {iterations}").summary["newton_steps"] <= newton_steps


@pytest.mark.parametrize("name", GRIDS)
def test_the_velocity_grid_stays_small(tmp_path, name):
    unknowns, options = GRIDS[name]
    assert solve(tmp_path, options).summary["unknowns"] <= unknowns


def test_the_velocity_grid_grows_with_a_jet_that_cools(tmp_path):
    """The Navier-Stokes start does not show how cold the jet gets."""
    run = solve(tmp_path, "-case tube -gas Ar -kn 0.3 -bc_wall_temperature 2.3 -velocity_refinement 0.7 "
                          "-mesh_parameters length=5,ny=4,triangles=1")
    assert "too coarse" not in run.process.stderr


def test_a_small_body_in_a_vast_domain_is_converged(tmp_path):
    """The cells that matter have next to none of the volume."""
    flow = "-case sphere -gas Ar -kn 2 -mach 1 -mesh_parameters nx=12,ny=12,extent=300,stretch=300 -tol"
    loose, tight = (solve(tmp_path / tol, flow, tol).boundaries["sphere"]["force"][0] for tol in ("1e-4", "1e-8"))
    assert loose == pytest.approx(tight, rel=1e-4)


def test_a_pressure_inlet_chokes_and_delivers_its_composition(tmp_path):
    """The gas leaves into vacuum, and the heavy species enters at many times its own speed of sound."""
    run = solve(tmp_path, "-case plates -gas mixture2 -mole_fractions 0.99,0.01 -kn 0.01 -bc_left_type pressure "
                          "-bc_right_type vacuum -mesh_parameters nx=16")
    light, heavy = run.boundaries["right"]["mass_flow"]
    assert light + heavy < sqrt(5 / 3 * (0.99 + 0.01 * 100))  # the density times the speed of sound
    assert heavy / 100 / light == pytest.approx(0.01 / 0.99, rel=0.1)


def test_slow_sweeps_go_on_until_the_mass_balances(tmp_path):
    run = solve(tmp_path, "-case plates -gas Ar -kn 0.003 -bc_left_type reservoir -bc_right_type reservoir "
                          "-bc_right_pressure 0.5 -scheme cis -tol 1e-3 -max_it 2000 -mesh_parameters nx=16")
    assert -run.boundaries["left"]["mass_flow"][0] == pytest.approx(run.boundaries["right"]["mass_flow"][0], rel=0.015)


def test_f_stays_positive_in_a_shadow(tmp_path):
    solve(tmp_path, "-case cylinder -gas Ar -kn 100 -mach 5 -bc_cylinder_sticking 1 -keep_distribution "
                    "-mesh_parameters nx=8,ny=6 -probe_line 1.01,0.1,5,0.1")
    with h5py.File(tmp_path / "distribution.h5") as file:
        assert file["species_1/f"][:].min() >= 0


def test_the_table_of_safeguards_keeps_in_step():
    """The driver refuses a tuning number that does not exist. Each of its tests exists, and has its row in the docs."""
    process = launch("gsis-ablation", "-list")
    assert (process.returncode, process.stderr) == (0, "")
    page, used = (ROOT / "docs/safeguards.md").read_text(), set()
    for line in process.stdout.splitlines():
        switch, test = line.split()
        file, _, function = test.partition("::")
        function, _, flow = function.rstrip("]").partition("[")
        assert f"`{switch.partition('=')[0]}`" in page and f"def {function}(" in (ROOT / "tests" / file).read_text()
        used |= {flow} if function in ("test_converges", "test_the_velocity_grid_stays_small") else set()
    assert used == {*FLOWS, *GRIDS}
    assert page.count("\n| ") - page.count("\n| Safeguard |") == len(process.stdout.splitlines())
    assert "MOST_SHIFT" in refusal(launch("gsis-ablation", "-only", "MOST_SHIFTS"))
