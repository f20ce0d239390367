// A round pipe of radius 1 and length 2 with a sheet across its middle: the half section, for -axisymmetric.
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {2, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 9; Transfinite Surface{1, 2}; Recombine Surface{1, 2};
Physical Curve("inlet") = {6}; Physical Curve("outlet") = {3}; Physical Curve("wall") = {4, 5}; Physical Curve("screen") = {7};
Physical Surface("gas") = {1, 2};
