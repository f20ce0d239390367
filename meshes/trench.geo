// A trench of width 1 with its mouth at x = 0: the half on one side of its middle plane.
DefineConstant[ depth = 50, nx = Round(depth), ny = 1, triangles = 0 ]; // nx cells down, ny from the middle to the side

Point(1) = {0, 0, 0};
Point(2) = {depth, 0, 0};
Point(3) = {depth, 0.5, 0};
Point(4) = {0, 0.5, 0};
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};

Transfinite Curve{1, 3} = nx + 1;
Transfinite Curve{2, 4} = ny + 1;
Transfinite Surface{1};
If (!triangles)
  Recombine Surface{1};
EndIf

Physical Curve("middle") = {1};
Physical Curve("wall") = {2, 3};
Physical Curve("mouth") = {4};
Physical Surface("gas") = {1};
