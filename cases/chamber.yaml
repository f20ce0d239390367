# A process chamber, 400 mm across. Argon enters by a thin line in the lid, passes over a wafer at 500 K, and is
# pumped away at the side. -bc_feed_sccm sets the feed, for which 0.1 to 3000 is the usual range.
mesh: ../meshes/chamber.geo
mesh_fit: true
units: si
mesh_scale: 1.0e-3
pressure: 1
gas: Ar
bc:
  feed:
    type: mass_flow
    sccm: 100
  pump:
    type: pump
    litres_per_second: 300
  wafer:
    type: wall
    temperature: 500
  wall:
    type: wall
