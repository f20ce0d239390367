# The nozzle, on a plane mesh turned about its axis. Flows are for the full turn.
mesh: ../meshes/nozzle_axi.geo
axisymmetric: true
gas: mixture1
kn: 0.1
mach: 0.05
bc:
  inlet:
    type: reservoir
  outlet:
    type: vacuum
  wall:
    type: wall
    temperature: 0.5
