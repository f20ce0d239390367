# The options of a run of gsis 0.1.0; format version 1. Repeat it with: gsis -case THIS_FILE
# Options that were left at their defaults are comments, and automatic choices stay automatic.
# case: cylinder
# check: false
# benchmark: false
# checkpoint: true
# checkpoint_seconds: 900
# checkpoint_iterations: 0
# transport: dg
# limiter_threshold: 0.5
# keep_distribution: false
# block_width: 0
# ranks_space: 0
# ranks_velocity: 0
# scheme: gsis
# tol: 1e-06
max_it: 5
# anderson: 20
# sweeps: 0
# estimate_error: false
# accuracy: 0
# copied from mesh: /opt/gsis/meshes/cylinder.geo
mesh: case_mesh.geo
# mesh_outside: false
# units: reference
# temperature: 300
kn: 1000
gas: Ar
# prandtl: 0.6666667
# internal_energy: true
# velocity_refinement: 1
# velocity_rule: auto
# velocity_radius: 0
# velocity_1_rule: auto
# velocity_1_radius: 0
mach: 10
mesh_parameters: nx=6,ny=4,extent=3
# axisymmetric: false
# dm_refine: 0
bc_cylinder_type: wall
# bc_cylinder_adiabatic: false
# bc_cylinder_temperature: 1
# bc_cylinder_ambient_temperature: 2.725
bc_farfield_type: reservoir
# bc_farfield_temperature: 1
# bc_farfield_pressure: 1
# bc_farfield_pressure_ratio: 1
bc_symmetry_type: symmetry
# output: /home/user/flows/stream
# probe_samples: 101
# flux: hybrid
