# The lid-driven square cavity. -mach, or -bc_lid_velocity, sets the lid's speed.
mesh: ../meshes/cavity.geo
gas: mixture1
kn: 0.1
mach: 0.1
mach_boundaries: lid
bc:
  lid:
    type: wall
  walls:
    type: wall
