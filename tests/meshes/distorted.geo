// A 2 x 1 channel whose nodes, those on the walls too, are moved by up to a quarter of a cell.
DefineConstant[ nx = 14, ny = 8, seed = 0, triangles = 0 ];

For i In {0:nx}
  For j In {0:ny}
    k = 1 + i + 100 * j;
    Point(k) = {2 * (i + 0.25 * Sin(k^2 + seed) * (i > 0 && i < nx)) / nx, (j + 0.25 * Sin(3 * k^2 - seed)) / ny, 0};
    If (i > 0)
      Line(k) = {k - 1, k};
    EndIf
    If (j > 0)
      Line(k + 10000) = {k - 100, k};
    EndIf
    If (i > 0 && j > 0)
      Curve Loop(k) = {k - 100, k + 10000, -k, -(k + 9999)};
      Plane Surface(k) = {k};
    EndIf
  EndFor
EndFor
Transfinite Curve{:} = 2;
Transfinite Surface{:};
If (!triangles)
  Recombine Surface{:};
EndIf

Physical Curve("inlet") = {10101:10001 + 100 * ny:100};
Physical Curve("outlet") = {10101 + nx:10001 + nx + 100 * ny:100};
Physical Curve("walls") = {2:nx + 1, 100 * ny + 2:100 * ny + nx + 1};
Physical Surface("gas") = {Surface{:}};
