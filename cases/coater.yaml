# Aluminium vapour from a crucible coats a substrate, past a bar that casts a shadow. Every wall keeps what reaches it.
mesh: ../meshes/coater.geo
mesh_fit: true
mesh_scale: 1.0e-3
units: si
gas: Al
gas_al:
  mass: 26.98
  diameter: 3.0e-10        # a guess; the vapour hardly collides
pressure: 0.01
temperature: 1400
bc:
  crucible:
    type: reservoir
  substrate:
    type: wall
    temperature: 300
    sticking: 1
  walls:
    type: wall
    temperature: 300
    sticking: 1
