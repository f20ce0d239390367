# The options of a run of gsis 0.1.0; format version 1. Repeat it with: gsis -case THIS_FILE
# Options that were left at their defaults are comments, and automatic choices stay automatic.
# case: cylinder
# check: false
# benchmark: false
# checkpoint: true
# checkpoint_seconds: 900
# checkpoint_iterations: 0
# scheme: gsis
# tol: 1e-06
# max_it: 300
# anderson: 8
# sweeps: 0
# units: reference
# temperature: 300
kn: 0.3
gas: mixture1
# prandtl: 0.6666667
# velocity_refinement: 1
# velocity_rule: auto
# velocity_radius: 0
# velocity_1_rule: auto
# velocity_1_radius: 0
# velocity_2_rule: auto
# velocity_2_radius: 0
# limiter_threshold: 0.5
# block_width: 0
# ranks_space: 0
# ranks_velocity: 0
mach: 1
# copied from mesh: /opt/gsis/meshes/cylinder.geo
mesh: case_mesh.geo
mesh_parameters: nx=4,ny=4,extent=3
# axisymmetric: false
bc_cylinder_type: wall
# bc_cylinder_adiabatic: false
# bc_cylinder_temperature: 1
bc_farfield_type: reservoir
# bc_farfield_temperature: 1
# bc_farfield_pressure: 1
# bc_farfield_pressure_ratio: 1
bc_symmetry_type: symmetry
# output: /home/user/flows/converged
probe_line: -3,0,-1,0
probe_samples: 5
# flux: hybrid
