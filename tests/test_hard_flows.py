"""Small flows that are far from any first guess, or from equilibrium. Each must converge, and conserve."""
import numpy as np
import pytest

from harness import ROOT, solve

MOST_ITERATIONS = 60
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


FLOWS = {
    "strong_shock": "-case shock -gas mixture4 -mach 12",
    "trace_in_a_shock": "-case shock -gas He,Xe -mole_fractions 0.999,0.001 -mach 5",
    "rest": "-case channel -bc_outlet_pressure_ratio 1 -mesh_parameters nx=6,ny=4",
    "conduction": "-case plates -gas Ar -kn 1 -bc_left_temperature 2",
    "sweeps_alone": "-case plates -gas Ar -kn 0.1 -scheme cis -anderson 8 -velocity_size 6 "
                    "-bc_right_temperature 1.5 -mesh_parameters nx=8",
    "stratified": "-case plates -kn 100 -acceleration 0.2",
    "dense_plates": "-case plates -gas mixture4 -kn 1e-6 -bc_left_temperature 1.25 -bc_right_temperature 0.75 "
                    "-bc_right_velocity 0,0.05",
    "thin_plates": "-case plates -gas mixture4 -kn 30 -bc_right_temperature 3 -bc_right_velocity 0,1 "
                   "-mesh_parameters nx=24",
    "hot_plate": "-case plates -gas mixture3 -mole_fractions 1e-4,0.9999 -kn 0.002 -bc_right_temperature 20 "
                 "-bc_right_velocity 0,0.4 -mesh_parameters nx=12,stretch=1",
    "hot_fast_plate": "-case plates -gas mixture3 -mole_fractions 0.98,0.02 -kn 0.06 "
                      "-bc_right_temperature 20 -bc_right_velocity 0,1 -mesh_parameters nx=12",
    "cold_fast_plate": "-case plates -gas He,Xe -mole_fractions 0.98,0.02 -kn 0.2 -bc_right_temperature 0.1 "
                       "-bc_right_velocity 0,2 -mesh_parameters nx=12",
    "thin_cavity": "-case cavity -gas Ar -kn 1e3 -bc_lid_temperature 2 -mesh_parameters nx=8,ny=8 "
                   "-first_flight false",
    "cold_lid": "-case cavity -gas mixture2 -mole_fractions 0.98,0.02 -kn 0.01 -mach 0.8 "
                "-bc_lid_temperature 0.3 -mesh_parameters nx=7,ny=7",
    "vortex": "-case cavity -gas Ar -kn 8e-5 -mesh_parameters nx=24,ny=24",
    "swept_trace": f"{COUNTERFLOW} -kn 0.00262 -gas Ne,CO2 -mole_fractions 0.99996,4e-5 "
                   "-bc_outlet_pressure_ratio 0.122 -mesh_parameters nx=20,ny=6",
    "counterflow": f"{COUNTERFLOW} -gas He,Xe -kn 0.02 -bc_outlet_pressure_ratio 0.1 "
                   "-mesh_parameters nx=12,ny=3,triangles=1",
    "dense_counterflow": f"{COUNTERFLOW} -gas mixture2 -kn 3e-4 -bc_outlet_pressure_ratio 0.02 "
                         "-mesh_parameters nx=12,ny=3,triangles=1",
    "orifice": "-case tube -kn 2.5 -gas He,Ar -mesh_parameters triangles=1,length=0,ny=5 "
               "-velocity_refinement 0.4",
    "jet": f"-mesh {MESHES}/jet.geo -mesh_parameters fine=0.5,coarse=5 -axisymmetric -units si "
           "-mesh_scale 5e-4 -gas Ar -pressure 1333 -bc_hole_type pressure -bc_hole_pressure 8e4 "
           "-bc_hole_temperature 4000 -bc_plate_type wall -bc_outside_type reservoir",
    "empty_wake": "-case cylinder -gas Ar -kn 300 -mach 15 -bc_cylinder_temperature 10 -first_flight false "
                  "-mesh_parameters nx=14,ny=10,triangles=1",
    "shadow": f"{block(3, 15, 0.25)} {STICKING}",
    "dark_shadow": f"{block(0.8, 12, 0.4)} {STICKING}",
    "plume": "-case plume -gas Ar -kn 0.002 -mesh_parameters size=0.3",
    "oblique_mirrors": f"{STRIP} -bc_inlet_temperature 4 -mesh_parameters angle=30,nx=6,ny=2,stretch=1 "
                       "-first_flight false",
    "fv_mirrors": f"{STRIP} -transport fv -bc_inlet_temperature 1.5 -mesh_parameters nx=12,ny=2,stretch=1",
    "fv_stream": "-transport fv -anderson 20 -case sphere -gas Ar -kn 340 -mach 6.7 "
                 "-mesh_parameters nx=12,ny=8",
    "fv_thin_cylinder": "-transport fv -case cylinder -kn 1e4 -mach 3 -mesh_parameters nx=16,ny=12",
    "shock_on_few_velocities": "-case shock -gas Ar -mach 3 -velocity_size 8 -mesh_parameters nx=40",
    "xenon_in_a_shock": "-case shock -gas He,Xe -mole_fractions 0.99,0.01 -mach 4.5 -mesh_parameters nx=80",
    "heavy_trace_in_a_shock": "-case shock -gas mixture3 -mole_fractions 0.998,0.002 -mach 2.6 "
                              "-mesh_parameters nx=40",
    "light_trace_in_a_shock": "-case shock -gas mixture3 -mole_fractions 1.4e-5,0.999986 -mach 4.2 "
                              "-mesh_parameters nx=60",
    "trace_in_a_strong_shock": "-case shock -gas mixture4 -mole_fractions 0.999985,1.5e-5 -mach 10 "
                               "-mesh_parameters nx=80",
    "plates_on_few_velocities": "-case plates -gas Ar -kn 1e-3 -velocity_size 4 -bc_right_temperature 3 "
                                "-mesh_parameters nx=12",
    "thin_cold_plate": "-case plates -gas mixture4 -kn 15 -bc_right_velocity 0,0.2 "
                       "-bc_right_temperature 0.074 -mesh_parameters nx=24,stretch=1 -first_flight false",
    "vanishing_trace": "-case plates -gas He,Xe -mole_fractions 0.9999,1e-4 -kn 0.003 "
                       "-bc_left_type reservoir -bc_left_mole_fractions 1,0 -bc_right_type reservoir "
                       "-bc_left_velocity 0.3 -bc_right_velocity 0.3 -mesh_parameters nx=100,stretch=1",
    "creeping_mixture": "-case cavity -gas mixture2 -kn 1.5e-5 -mach 0.0013 -bc_lid_temperature 0.84 "
                        "-mesh_parameters nx=10,ny=10",
    "fast_vortex": "-case cavity -gas Ar -kn 4.3e-5 -mesh_parameters nx=24,ny=24",
    "slow_duct": f"-case channel {VESSELS} -gas mixture4 -mole_fractions 0.00021,0.99979 -kn 0.00066 "
                 "-bc_outlet_pressure_ratio 0.999 -bc_walls_temperature 1.3 "
                 "-mesh_parameters nx=14,ny=5,length=1000",
    "warm_duct": f"-case channel {VESSELS} -gas He,Xe -kn 0.026 -bc_outlet_pressure_ratio 0.999 "
                 "-bc_walls_temperature 1.3 -mesh_parameters nx=21,ny=7,length=100",
    "flushed_duct": f"{COUNTERFLOW} -mole_fractions 3.7e-6,0.9999963 -kn 0.0026 "
                    "-bc_outlet_pressure_ratio 0.64 -mesh_parameters nx=12,ny=4",
    "slow_counterflow": f"{COUNTERFLOW} -gas mixture4 -mole_fractions 0.9999998,2e-7 -kn 0.0089 "
                        "-bc_outlet_pressure_ratio 0.8 -mesh_parameters nx=24,ny=8",
    "steep_tail": f"{COUNTERFLOW} -gas mixture4 -mole_fractions 0.99999956,4.4e-7 -kn 0.00065 "
                  "-bc_outlet_pressure_ratio 0.034 -mesh_parameters nx=12,ny=4,triangles=1",
    "strong_purge": "-case gas_lock_axi -gas He,Xe -pressure 1.9 -bc_purge_sccm 190 "
                    "-mesh_parameters nx=20,ny=4",
    "dense_creep": "-case thermal_creep -gas He,Xe -pressure 4.1e5 -mesh_parameters nx=12,ny=6",
    "centrifuge": "-case rotor -gas He,Xe -pressure 27000 -bc_rotor_angular_velocity 210000rpm "
                  "-mesh_parameters nx=32,ny=4",
    "dense_rotor": "-case rotor -gas SF6 -pressure 2300 -bc_rotor_angular_velocity 120000rpm "
                   "-mesh_parameters nx=48,ny=6",
    "bow_shock": "-case cylinder -gas Ar -kn 0.002 -mach 5 -mesh_parameters nx=24,ny=24",
    "grazing_stream": "-case cylinder -gas Ar -kn 3 -mach 13 -bc_cylinder_temperature 0.33 -anderson 0 "
                      "-mesh_parameters nx=16,ny=12",
    "hot_cylinder": "-case cylinder -gas H2O,SF6 -kn 1.5 -mach 2.4 -bc_cylinder_temperature 7.8 "
                    "-mesh_parameters nx=18,ny=15",
    "shiny_cylinder": f"-case cylinder -gas Ar {SMALL_BODY} -pressure 0.031 -mach 15 "
                      "-bc_cylinder_emissivity 0.0016 -mesh_parameters nx=10,ny=8",
    "backscattering_cylinder": "-case cylinder -gas N2 -kn 0.011 -mach 6.3 -bc_cylinder_temperature 9.8 "
                               "-bc_cylinder_tangential_accommodation 2 -bc_cylinder_normal_accommodation 0 "
                               "-bc_cylinder_internal_accommodation 0.01 -mesh_parameters nx=10,ny=8",
    "cold_lampis_sphere": "-case sphere -gas CH4,H2O,SF6 -kn 0.00061 -mach 1.9 -bc_sphere_temperature 0.33 "
                          "-bc_sphere_tangential_accommodation 1.3 -bc_sphere_normal_accommodation 0.041 "
                          "-mesh_parameters nx=12,ny=8",
    "hot_lampis_sphere": "-case sphere -gas mixture2 -mole_fractions 0.971,0.029 -kn 33 -mach 2.2 "
                         "-bc_sphere_temperature 6.2 -bc_sphere_tangential_accommodation 1 "
                         "-bc_sphere_normal_accommodation 0.26 -mesh_parameters nx=12,ny=8",
    "shiny_sphere": f"-case sphere -gas Ar {SMALL_BODY} -pressure 3 -mach 11 -bc_sphere_emissivity 0.045 "
                    "-mesh_parameters nx=12,ny=8",
    "faceted_chamber": "-case chamber -mesh_parameters size=100 -velocity_refinement 0.6",
    "sharp_shadow": f"{block(2600, 15, 0.4)} {STICKING} {SWEPT}",
    "coarse_shadow": f"{block(9000, 7.6, 0.5)} {STICKING} {SWEPT}",
    "transitional_shadow": f"{block(0.5, 12, 0.4)} {STICKING}",
    "fast_shadow": f"{block(0.56, 16, 0.25)} {STICKING}",
    "steep_shadow": f"{block(1.1, 17, 0.25)} {STICKING}",
    "struck_plate": f"{block(15, 18, 0.5)} -bc_plate_temperature 1.6",
    "cold_mirror": f"{BOX} -gas Ar -kn 0.11 -bc_inlet_type wall -bc_inlet_temperature 4 "
                   "-bc_outlet_temperature 0.11 -bc_bottom_type wall -mesh_parameters angle=40,nx=5,ny=3,stretch=1",
    "stopped_stream": f"{BOX} -gas mixture2 -mole_fractions 1.2e-7,0.99999988 -kn 0.0027 "
                      "-bc_inlet_type reservoir -bc_inlet_velocity 3.3,0 -bc_inlet_temperature 9 "
                      "-bc_bottom_type symmetry -mesh_parameters angle=30,nx=10,ny=8,stretch=1",
    "cold_plume": "-case plume -gas N2 -kn 0.00021 -mesh_parameters size=0.2,faces=1,radius=0.05 "
                  "-velocity_refinement 0.5",
    "thin_plume": "-case plume -gas Ar -kn 0.0034 -mesh_parameters size=0.2,faces=1 "
                  "-velocity_refinement 0.5",
    "flown_plume": "-case plume -gas Ar -kn 0.00079 -mesh_parameters size=0.2,faces=1,radius=0.005 "
                   "-velocity_refinement 0.5",
    "radiating_lee": f"-case cylinder -gas Ar {SMALL_BODY} -pressure 3 -mach 4 -bc_cylinder_emissivity 0.8 "
                     "-mesh_parameters nx=10,ny=8",
    "thin_mixture": "-case cylinder -gas mixture4 -kn 72 -mesh_parameters nx=24,ny=16",
    "glowing_plate": "-case plates -units si -gas H2,Xe -mole_fractions 0.7,0.3 -mesh_scale 0.01 -pressure 0.112 "
                     "-bc_left_temperature 1860",
    "hypersonic_sphere": "-case sphere -gas Ar -kn 0.17 -mach 22.5 -bc_sphere_temperature 3.44 "
                         "-mesh_parameters nx=13,ny=16",
    "hypersonic_cylinder": "-case cylinder -gas Ar -kn 0.0179 -mach 23.3 -bc_cylinder_temperature 1.81 "
                           "-mesh_parameters nx=17,ny=11,triangles=1",
    "hypersonic_mixture": "-case sphere -gas He,Ar -mole_fractions 0.5757,0.4243 -kn 0.057 -mach 16.3 "
                          "-bc_sphere_temperature 1.79 -mesh_parameters nx=16,ny=11,triangles=1",
    "smooth_cylinder": "-case cylinder -gas Ar -kn 0.04 -mach 6 -bc_cylinder_temperature 1.1 "
                       "-bc_cylinder_accommodation 0.97 -mesh_parameters nx=18,ny=15,triangles=1",
    "argon_against_helium": "-case channel -gas He,Ar -bc_inlet_mole_fractions 1,0 -kn 0.2 -mesh_parameters nx=30,ny=8",
    "argon_against_a_fast_stream": "-case channel -gas He,Ar -bc_inlet_mole_fractions 1,0 -kn 0.02 "
                                   "-mesh_parameters nx=60,ny=6",
    "thin_wake": "-case cylinder -gas Ar -kn 3 -mach 13 -bc_cylinder_temperature 0.33 -mesh_parameters nx=16,ny=12",
    "fv_cylinder": "-transport fv -case cylinder -gas Ar -kn 1 -mach 3 -mesh_parameters nx=10,ny=8",
    "cold_sphere": "-case sphere -gas Ar -kn 0.78 -mach 19 -bc_sphere_temperature 0.82 -mesh_parameters nx=12,ny=8",
}


@pytest.mark.parametrize("name", FLOWS)
def test_converges_and_conserves(tmp_path, name):
    """The gas passes on all of its momentum along x. Rays, and cells that are held at the sweep's state, lose some."""
    run = solve(tmp_path, f"{FLOWS[name]} -max_it {MOST_ITERATIONS}")
    forces = np.array([boundary["force"] for boundary in run.boundaries.values()])
    exact = not run.summary["bounded_cells"]["held_state"] and not any(run.summary["first_flight"]["rays"])
    push = run.summary["gas"].get("pressure", 1) * min(boundary["area"] for boundary in run.boundaries.values())
    weight = 0.2 * (1 + 10) / 2 if name == "stratified" else 0
    assert abs(forces[:, 0].sum() - weight) <= (2e-4 if exact else 0.03) * np.abs(forces).max() + 1e-6 * push
