// The metal of a flanged nipple of 38 mm bore and 76 mm length, in millimetres. It stands in for a vendor's file:
//   gmsh -0 nipple.geo -o nipple.step
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 76, 0, 0, 20.5};
Cylinder(2) = {0, 0, 0, 12, 0, 0, 35};
Cylinder(3) = {64, 0, 0, 12, 0, 0, 35};
BooleanUnion(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

Cylinder(5) = {-1, 0, 0, 78, 0, 0, 19}; // the bore
For k In {0:5}
  Cylinder(6 + k) = {-1, 29 * Cos(k * Pi / 3), 29 * Sin(k * Pi / 3), 78, 0, 0, 3.3}; // bolt holes
EndFor
BooleanDifference(12) = { Volume{4}; Delete; }{ Volume{5:11}; Delete; };
