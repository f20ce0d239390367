# Gas without collisions passes from a vessel through a right-angle bend of radius 1 into vacuum.
# The transmission probability is sqrt(2 pi) times the outlet's mass flow, over the inlet's area.
mesh: ../meshes/elbow.geo
mesh_fit: true
gas: Ar
kn: 10000
bc:
  inlet:
    type: reservoir
  outlet:
    type: vacuum
  wall:
    type: wall
