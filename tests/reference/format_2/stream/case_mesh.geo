// The gas around a cylinder of radius 1, in the half box [-extent, extent] x [0, extent].
DefineConstant[ extent = 6, nx = 48, ny = 40, triangles = 0 ]; // nx cells around, ny outwards
DefineConstant[ first_layer = 0.8 / ny ]; // height of the cells on the cylinder

// Five spokes, 45 degrees apart, bound four blocks.
Point(100) = {0, 0, 0};
dx[] = {-1, -1, 0, 1, 1};
dy[] = {0, 1, 1, 1, 0};
For k In {0:4}
  norm = Hypot(dx[k], dy[k]);
  Point(10 + k) = {dx[k] / norm, dy[k] / norm, 0};
  Point(20 + k) = {extent * dx[k], extent * dy[k], 0};
  Line(10 + k) = {10 + k, 20 + k};

  // Bisect for the growth at which ny layers fill the spoke.
  low = 0.01;
  high = 100.1;
  For step In {1:60}
    growth[k] = (low + high) / 2;
    If (ny * Log(growth[k]) > 100)
      high = growth[k];
    ElseIf (first_layer * (growth[k]^ny - 1) / (growth[k] - 1 + 1e-300) > extent * norm - 1)
      high = growth[k];
    Else
      low = growth[k];
    EndIf
  EndFor
EndFor

For k In {0:3}
  Circle(20 + k) = {10 + k, 100, 11 + k};
  Line(30 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {20 + k, 11 + k, -(30 + k), -(10 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor

If (triangles)
  Field[1] = MathEval; // a little over the mean of the two sides of the quadrilateral there
  Field[1].F = Sprintf("1.2 * Sqrt(%g * Sqrt(x^2 + y^2) * (%g + %g * Abs(Sqrt(x^2 + y^2) - 1)))", Pi / nx, first_layer,
                       Max(growth[1] - 1, 0));
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  For k In {0:4}
    Transfinite Curve{10 + k} = ny + 1 Using Progression growth[k];
  EndFor
  For k In {0:3}
    Transfinite Curve{20 + k, 30 + k} = Round(nx * (k + 1) / 4) - Round(nx * k / 4) + 1;
  EndFor
  Transfinite Surface{1:4};
  Recombine Surface{1:4};
EndIf

Physical Curve("cylinder") = {20:23};
Physical Curve("farfield") = {30:33};
Physical Curve("symmetry") = {10, 14};
Physical Surface("gas") = {1:4};
