# The options of a run of gsis 0.1.0; format version 1. Repeat it with: gsis -case THIS_FILE
# Options that were left at their defaults are comments, and automatic choices stay automatic.
# case: tube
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
# max_it: 300
# anderson: 20
# sweeps: 0
# estimate_error: false
# accuracy: 0
# copied from mesh: /opt/gsis/meshes/tube.geo
mesh: case_mesh.geo
# mesh_outside: false
# units: reference
# temperature: 300
kn: 10000
gas: Ar
# prandtl: 0.6666667
# internal_energy: true
# velocity_refinement: 1
# velocity_rule: auto
# velocity_radius: 0
# velocity_1_rule: auto
# velocity_1_radius: 0
# mach: 0
mesh_parameters: length=2,vessel=0,ny=2
axisymmetric: true
# dm_refine: 0
bc_inlet_type: reservoir
# bc_inlet_temperature: 1
# bc_inlet_pressure: 1
# bc_inlet_pressure_ratio: 1
bc_outlet_type: vacuum
bc_wall_type: wall
# bc_wall_adiabatic: false
# bc_wall_temperature: 1
# bc_wall_ambient_temperature: 2.725
# bc_axis_type: symmetry
# output: /home/user/flows/pipe
# probe_samples: 101
# flux: hybrid
