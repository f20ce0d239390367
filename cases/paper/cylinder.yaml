# The cylinder as Zeng, Li and Wu resolve it: 240 x 300 cells, and uniform velocity grids.
# Their table varies -kn (0.5, 0.05, 0.005); for -gas mixture4 they use -mesh_parameters extent=10.
case: cylinder
mesh_parameters: nx=240,ny=300,first_layer=0.02
velocity:
  rule: uniform
  size: [80, 64]
  1_size: [48, 32]
  range_by_mass: [1, 12, 10, 5, 100, 1.8, 1000, 0.7]
