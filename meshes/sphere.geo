// The gas between a sphere of radius 1 and one of radius extent: the half section, for -axisymmetric.
DefineConstant[ extent = 10, nx = 48, ny = 32, triangles = 0 ]; // nx cells around, ny outwards
DefineConstant[ stretch = 40 ]; // outermost layer over innermost

Point(100) = {0, 0, 0};
For k In {0:2}
  Point(10 + k) = {k - 1, k % 2, 0};
  Point(20 + k) = {extent * (k - 1), extent * (k % 2), 0};
  Line(10 + k) = {10 + k, 20 + k};
EndFor
For k In {0:1}
  Circle(20 + k) = {10 + k, 100, 11 + k};
  Circle(30 + k) = {20 + k, 100, 21 + k};
  Curve Loop(1 + k) = {20 + k, 11 + k, -(30 + k), -(10 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor

If (triangles)
  rate = Log(stretch + 1e-9) / ny;
  Field[1] = MathEval; // a little over the mean of the two sides of the quadrilateral there
  Field[1].F = Sprintf("1.2 * Sqrt(%g * Sqrt(x^2 + y^2) * (%g + Abs(Sqrt(x^2 + y^2) - 1)))", rate * Pi / nx,
                       (extent - 1) / (stretch - 1 + 1e-9));
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  Transfinite Curve{10:12} = ny + 1 Using Progression stretch^(1 / ny);
  Transfinite Curve{20, 30} = Ceil(nx / 2) + 1;
  Transfinite Curve{21, 31} = Floor(nx / 2) + 1;
  Transfinite Surface{1, 2};
  Recombine Surface{1, 2};
EndIf

Physical Curve("sphere") = {20, 21};
Physical Curve("farfield") = {30, 31};
Physical Surface("gas") = {1, 2};
