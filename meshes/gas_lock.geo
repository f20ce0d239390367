// Half of a duct, from the optics at x = 0 to the wafer chamber at x = length, with a purge slot in its wall at y = 1.
// It is plane, or with -axisymmetric round.
DefineConstant[ length = 8, slot_start = 1, slot_end = 2 ];
DefineConstant[ nx = 64, ny = 12, stretch = 3, triangles = 0 ]; // stretch: largest cell over smallest, across the duct

If (slot_start <= 0 || slot_end <= slot_start || length <= slot_end)
  Error("slot_start = %g, slot_end = %g, length = %g: they must be positive and rise", slot_start, slot_end, length);
  Abort;
EndIf

x[] = {0, slot_start, slot_end, length};
For k In {0:3}
  Point(10 + k) = {x[k], 0, 0, 1.2 * Sqrt(length / (nx * ny)) * stretch^0.25};
  Point(20 + k) = {x[k], 1, 0, 1.2 * Sqrt(length / (nx * ny)) / stretch^0.25};
  Line(10 + k) = {20 + k, 10 + k};
EndFor
For k In {0:2}
  Line(20 + k) = {10 + k, 11 + k};
  Line(30 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {10 + k, 20 + k, -(11 + k), -(30 + k)};
  Plane Surface(1 + k) = {1 + k};
  If (!triangles)
    Transfinite Curve{10 + k, 11 + k} = ny + 1 Using Progression stretch^(1 / ny);
    Transfinite Curve{20 + k, 30 + k} = 1 + Max(1, Round(nx * (x[k + 1] - x[k]) / length));
    Transfinite Surface{1 + k};
    Recombine Surface{1 + k};
  EndIf
EndFor

Physical Curve("optics") = {10};
Physical Curve("wafer") = {13};
Physical Curve("purge") = {31};
Physical Curve("wall") = {30, 32};
Physical Curve("symmetry") = {20:22};
Physical Surface("gas") = {1:3};
