// The gas around a cylinder of radius 1, in the half box [-extent, extent] x [0, extent].
// The defaults follow the flow, which the solver describes by these constants.
DefineConstant[ gsis_free_path = 0.5, gsis_mach = 3, gsis_domain = 1 ];
enlargement = Exists(extent) ? 1 : gsis_domain;
// A slow stream that collides is disturbed as far as viscosity outweighs inertia, over some free paths per Mach number.
slow = gsis_mach < 1.5 && gsis_free_path < 20;
viscous = gsis_free_path / Max(gsis_mach, 1e-9);
wide = Min(Max(100, 150 * viscous / (1 + gsis_free_path)), 1e5);
DefineConstant[ extent = slow ? wide : (gsis_mach < 2.5 && gsis_free_path < 20) ? 15 : 6 ];
// A wake needs cells around in proportion to the root of the Reynolds number.
wake = (slow && !Exists(ny)) ? Min(Max(1, Round(Sqrt(gsis_mach / gsis_free_path / 10))), 4) : 1;
// The innermost layer follows the boundary layer, which goes as this root.
layer = Exists(ny) ? 0.8 : Min(0.8, 4 * Sqrt(viscous));
DefineConstant[ nx = 48 * wake, ny = slow ? 64 : 40, triangles = 0 ]; // nx cells around, ny outwards
DefineConstant[ first_layer = layer / ny ]; // height of the cells on the cylinder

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

// A larger domain is a frame around the same cells.
far[] = {30:33};
mirror[] = {10, 14};
If (enlargement > 1)
  For k In {0:4}
    Point(30 + k) = {enlargement * extent * dx[k], enlargement * extent * dy[k], 0};
    Line(40 + k) = {20 + k, 30 + k};
  EndFor
  For k In {0:3}
    Line(50 + k) = {30 + k, 31 + k};
    Curve Loop(5 + k) = {30 + k, 41 + k, -(50 + k), -(40 + k)};
    Plane Surface(5 + k) = {5 + k};
  EndFor
  far[] = {50:53};
  mirror[] += {40, 44};
EndIf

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
    Transfinite Curve{20 + k, 30 + k, far[k]} = Round(nx * (k + 1) / 4) - Round(nx * k / 4) + 1;
  EndFor
  If (enlargement > 1)
    rings = Ceil(Log(enlargement) / Max(Log(growth[1]), 1 / ny));
    Transfinite Curve{40:44} = rings + 1 Using Progression enlargement^(1 / rings);
  EndIf
  Transfinite Surface{:};
  Recombine Surface{:};
EndIf

Physical Curve("cylinder") = {20:23};
Physical Curve("farfield") = {far[]};
Physical Curve("symmetry") = {mirror[]};
Physical Surface("gas") = {Surface{:}};
