// A round hole of radius 1 with a flat bottom and its mouth at x = 0: the half section, for -axisymmetric.
DefineConstant[ depth = 100, nx = 200, ny = 4 ];
Point(1) = {0, 0, 0}; Point(2) = {depth, 0, 0}; Point(3) = {depth, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = nx + 1; Transfinite Curve{2, 4} = ny + 1; Transfinite Surface{1}; Recombine Surface{1};
Physical Curve("bottom") = {2}; Physical Curve("side") = {3}; Physical Curve("mouth") = {4}; Physical Surface("gas") = {1};
