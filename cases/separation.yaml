# Helium and argon flow from a vessel through a slit, 1 mm high and 2 mm long, into a pumped chamber.
# Half of it is meshed, and flows are per metre of depth.
mesh: ../meshes/slit.geo
units: si
mesh_scale: 1.0e-3
pressure: 20
temperature: 300
gas: [He, Ar]
bc:
  inlet:
    type: reservoir
  outlet:
    type: pump
    litres_per_second: 200
  wall:
    type: wall
  symmetry:
    type: symmetry
probe_line: [-4.0e-3, 0, 6.0e-3, 0]
probe_samples: 11
