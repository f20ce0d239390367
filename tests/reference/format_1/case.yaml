# The options of a run of gsis 0.1.0; format version 1. Repeat it with: gsis -case THIS_FILE
kn: 0.2
gas: Ar
mesh: case_mesh.geo
bc_left_type: wall
bc_right_type: wall
bc_right_temperature: 1.4
