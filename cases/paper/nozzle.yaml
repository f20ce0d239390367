# A quarter of the nozzle as Zeng, Li and Wu resolve it: 108 sections, and hybrid velocity grids.
# Their table varies -kn (0.1, 0.01, 0.001). -mesh_parameters quarters=4 gives the full turn.
case: nozzle
mesh_parameters: nx=108,ny=21
velocity:
  rule: hybrid
  size: [19, 18, 18]
  1_range: 2.5
  1_radius: 4.95
  2_range: [1.3, 1, 1]
  2_radius: 2.83
