// The gas between a sphere of radius 1 and one of radius extent: the half section, for -axisymmetric.
// The defaults follow the flow, which the solver describes by these constants.
DefineConstant[ gsis_free_path = 0.5, gsis_mach = 2, gsis_domain = 1 ];
enlargement = Exists(extent) ? 1 : gsis_domain;
// A slow, dense stream feels the sphere far off: its drag is 2.25 / extent too high, until inertia takes over.
slow = gsis_mach < 1.5;
viscous = 30 * gsis_free_path / Max(gsis_mach, 1e-9);
DefineConstant[ extent = slow ? Max(10, Min(300 / (1 + 1.6 * gsis_free_path), Max(30, viscous))) : 10 ];
// A wake needs cells around in proportion to the root of the Reynolds number.
wake = (slow && !Exists(ny)) ? Min(Max(1, Round(Sqrt(gsis_mach / gsis_free_path / 10))), 4) : 1;
// The innermost layer follows the boundary layer, which goes as this root.
layer = Exists(ny) ? 1 : Min(1, 4 * Sqrt(gsis_free_path / Max(gsis_mach, 1e-9)));
DefineConstant[ nx = 48 * wake, ny = slow ? 48 : 32, triangles = 0 ]; // nx cells around, ny outwards
DefineConstant[ stretch = 40 * (Max(1, extent / 10) / layer)^1.15 ]; // outermost layer over innermost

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

// A larger domain is a ring around the same cells.
far[] = {30, 31};
If (enlargement > 1)
  For k In {0:2}
    Point(30 + k) = {enlargement * extent * (k - 1), enlargement * extent * (k % 2), 0};
    Line(40 + k) = {20 + k, 30 + k};
  EndFor
  For k In {0:1}
    Circle(50 + k) = {30 + k, 100, 31 + k};
    Curve Loop(3 + k) = {30 + k, 41 + k, -(50 + k), -(40 + k)};
    Plane Surface(3 + k) = {3 + k};
  EndFor
  far[] = {50, 51};
EndIf

rate = Log(stretch + 1e-9) / ny;
If (triangles)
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
  If (enlargement > 1)
    rings = Ceil(Log(enlargement) / Max(rate, 1 / ny));
    Transfinite Curve{40:42} = rings + 1 Using Progression enlargement^(1 / rings);
    Transfinite Curve{50} = Ceil(nx / 2) + 1;
    Transfinite Curve{51} = Floor(nx / 2) + 1;
  EndIf
  Transfinite Surface{:};
  Recombine Surface{:};
EndIf

Physical Curve("sphere") = {20, 21};
Physical Curve("farfield") = {far[]};
Physical Surface("gas") = {Surface{:}};
