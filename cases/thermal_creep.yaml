# One stage of a Knudsen pump, closed at both ends. The walls warm up along a channel 0.1 mm high and 0.5 mm long, and
# cool down again along the wide chamber that follows. Half of it is meshed, and flows are per metre of depth.
mesh: ../meshes/slit.geo
mesh_parameters: {length: 5, depth: 5, height: 4}
units: si
mesh_scale: 1.0e-4
pressure: 100
temperature: 300
gas: Ar
bc:
  inlet:
    type: wall
  outlet:
    type: wall
  wall:
    type: wall
    temperature_profile: [0, 300, 5.0e-4, 400, 1.0e-3, 300]
  symmetry:
    type: symmetry
probe_line: [-5.0e-4, 0, 1.0e-3, 0]
probe_samples: 7
