# A round tube of radius 1 from a large vessel into vacuum. The mesh constant `length` is L/R; 0 gives an orifice.
# The rarefaction parameter is delta = sqrt(pi) / (2 kn).
mesh: ../meshes/tube.geo
axisymmetric: true
gas: Ar
kn: 0.886227
bc:
  inlet:
    type: reservoir
  outlet:
    type: vacuum
  wall:
    type: wall
