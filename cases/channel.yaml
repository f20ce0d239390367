# A plane channel, five heights long, with a pressure ratio of two.
mesh: ../meshes/channel.geo
gas: mixture1
kn: 0.05
bc:
  inlet:
    type: pressure
  outlet:
    type: pressure
    pressure_ratio: 0.5
  walls:
    type: wall
