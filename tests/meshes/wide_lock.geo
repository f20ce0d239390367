// A gas lock of 60 mm bore, in millimetres, on cells of h mm. The optics are at x = 0, the wafer chamber begins at
// x = 80, and the purge enters through the wall from x = 5 to 15.
DefineConstant[ h = 1, triangles = 0 ];

x[] = {0, 80, 80, 15, 5, 0};
y[] = {0, 0, 30, 30, 30, 30};
For k In {0:5}
  Point(1 + k) = {x[k], y[k], 0, h};
EndFor
For k In {0:5}
  Line(1 + k) = {1 + k, 1 + (k + 1) % 6};
  Transfinite Curve{1 + k} = 1 + (Abs(x[(k + 1) % 6] - x[k]) + Abs(y[(k + 1) % 6] - y[k])) / h;
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
If (!triangles)
  Transfinite Surface{1} = {1, 2, 3, 6};
  Recombine Surface{1};
EndIf

Physical Curve("wafer") = {2};
Physical Curve("purge") = {4};
Physical Curve("optics") = {6};
Physical Curve("wall") = {3, 5};
Physical Surface("gas") = {1};
