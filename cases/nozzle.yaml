# A quarter of a round nozzle with cold walls, fed by a slow stream and venting into vacuum.
mesh: ../meshes/nozzle.geo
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
  symmetry:
    type: symmetry
