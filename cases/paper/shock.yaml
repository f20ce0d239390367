# The shock as Zeng, Li and Wu resolve it: cells one free path wide, and uniform velocity grids.
# Their three shocks are -gas mixture1, mixture2 and mixture3.
case: shock
mesh_parameters: cell_size=1
tol: 5e-6
velocity:
  rule: uniform
  size: [80, 64]
  1_size: [48, 32]
  range_by_mass: [1, 12, 10, 5, 100, 1.8, 1000, 0.7]
