# Sod's shock tube, in reference units. At t = 0 a wall at x = 0.5 is taken away from between two gases at rest. A shock
# runs to the right, and an expansion to the left. With -kn 1e-5 the waves are sharp, and with -kn 1 none forms.
mesh: ../meshes/plates.geo
mesh_parameters: {nx: 200, stretch: 1}
gas: A
gas_A: {mass: 1, diameter: 1, omega: 0.81, alpha: 1.4}
kn: 0.02
ts_max_time: 0.15
output_interval: 0.015
initial:
  pressure: 1 - 0.9*(x > 0.5)
  temperature: 1 - 0.2*(x > 0.5)
bc:
  left: {type: reservoir}
  right: {type: reservoir, pressure: 0.1, temperature: 0.8}
