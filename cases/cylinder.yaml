# Supersonic flow past a cylinder of radius 1 at the stream's temperature; the upper half.
mesh: ../meshes/cylinder.geo
gas: mixture1
kn: 0.5
mach: 3
bc:
  cylinder:
    type: wall
  farfield:
    type: reservoir
  symmetry:
    type: symmetry
