# A gas lock: hydrogen, blown down a plane duct, keeps a heavy contaminant in the wafer chamber away from the optics.
# The duct is 20 mm high and 80 mm long. Half of it is meshed, and flows are per metre of depth.
mesh: ../meshes/gas_lock.geo
units: si
mesh_scale: 0.01
pressure: 10
temperature: 300
gas: [H2, Xe]
mole_fractions: [0.9999999, 1.0e-7]
bc:
  purge:
    type: mass_flow
    sccm: 4000
    mole_fractions: [1, 0]
  wafer:
    type: pressure
  optics:
    type: wall
  wall:
    type: wall
  symmetry:
    type: symmetry
probe_line: [0, 0, 0.08, 0]
probe_samples: 9
