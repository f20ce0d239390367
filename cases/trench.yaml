# One dose of atomic layer deposition: trimethylaluminium (TMA) enters an empty trench, 100 nm wide and 5 um deep. Each
# molecule that reacts takes a site and sets methane free, so the film grows down the trench until the wall is full.
mesh: ../meshes/trench.geo
mesh_scale: 1.0e-7
units: si
gas: TMA, CH4
gas_tma:
  mass: 72.09
  diameter: 6.0e-10        # a guess; the gas hardly collides
mole_fractions: [1, 0]
pressure: 10
temperature: 450
initial_pressure: 0
ts_max_time: 40 ms
output_interval: 4 ms
ts_rtol: 1.0e-3
velocity_refinement: 0.5
bc:
  mouth:
    type: reservoir
  middle:
    type: symmetry
  wall:
    type: wall
    sites: 4.5e18
    reactions: TMA->2CH4:0.01
    film_density: 3 g/cm3
