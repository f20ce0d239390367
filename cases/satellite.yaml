# A small satellite flies end-on through the upper atmosphere at 7.6 km/s. Its drag is the x component of the force on
# the body. Molecules hardly collide, and none hits the body twice, so that force is known in closed form.
mesh: ../meshes/satellite.geo
units: si
pressure: 1.0e-4
temperature: 900
gas: N2
bc:
  far:
    type: reservoir
    velocity: [7600, 0, 0]
  body:
    type: wall
    temperature: 300
