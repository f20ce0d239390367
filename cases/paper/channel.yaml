# The channel as Zeng, Li and Wu resolve it: 211 x 101 cells, and uniform velocity grids.
# Their table varies -gas (mixture1, mixture4, mixture2) and -mole_fractions.
case: channel
mesh_parameters: nx=211,ny=101,stretch=1
velocity:
  rule: uniform
  size: 64
  1_size: 48
  range_by_mass: [1, 5, 10, 2, 100, 1.5]
