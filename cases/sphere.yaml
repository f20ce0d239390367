# A sphere of radius 1, at the temperature of the stream around it.
mesh: ../meshes/sphere.geo
axisymmetric: true
gas: mixture1
kn: 0.5
mach: 2
bc:
  sphere:
    type: wall
  farfield:
    type: reservoir
