// The half section of nozzle.geo, for -axisymmetric.
DefineConstant[ nx = 48, ny = 14, triangles = 0 ]; // nx cells along the axis, ny from the axis to the wall
DefineConstant[ stretch = 3 ]; // largest cell over smallest, towards the wall and away from the throat

// The contour: a pipe, a contraction and an expansion.
x[] = {0, 0.5, 1, 3};
r[] = {0.5, 0.5, 0.25, 1};
sections[] = {0, Round(nx / 6), Round(5 * nx / 12), nx};
grading[] = {1, stretch^-0.5, stretch};

For k In {0:3}
  Point(10 + k) = {x[k], 0, 0};
  Point(20 + k) = {x[k], r[k], 0};
  Line(10 + k) = {10 + k, 20 + k};
EndFor
For k In {0:2}
  Line(20 + k) = {10 + k, 11 + k};
  Line(30 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {20 + k, 11 + k, -(30 + k), -(10 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor

If (triangles)
  For k In {0:3}
    size = 1.2 * Sqrt(3 / nx * r[k] / ny);
    MeshSize{10 + k} = size * stretch^0.25;
    MeshSize{20 + k} = size / stretch^0.25;
  EndFor
Else
  Transfinite Curve{10:13} = ny + 1 Using Progression stretch^(-1 / ny);
  For k In {0:2}
    cells = sections[k + 1] - sections[k];
    Transfinite Curve{20 + k, 30 + k} = cells + 1 Using Progression grading[k]^(1 / cells);
  EndFor
  Transfinite Surface{1:3};
  Recombine Surface{1:3};
EndIf

Physical Curve("inlet") = {10};
Physical Curve("outlet") = {13};
Physical Curve("wall") = {30:32};
Physical Surface("gas") = {1:3};
