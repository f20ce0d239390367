# Equal shares of a light and a heavy gas leave an opening that is eight free paths wide, and coat a plate.
# Collisions just outside the opening focus the heavy gas towards the axis.
mesh: ../meshes/source.geo
axisymmetric: true
kn: 0.005
bc:
  source:
    type: reservoir
  middle:
    type: symmetry
  cold:
    type: vacuum
  plate:
    type: wall
    sticking: 1
