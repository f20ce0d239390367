// A section of a channel of height 1, turned about the origin by `angle` degrees.
DefineConstant[ angle = 0, length = 1, nx = 4, ny = 24, stretch = 10 ];

c = Cos(angle * Pi / 180);
s = Sin(angle * Pi / 180);
Point(1) = {0, 0, 0};
Point(2) = {length * c, length * s, 0};
Point(3) = {length * c - s, length * s + c, 0};
Point(4) = {-s, c, 0};
For k In {1:4}
  Line(k) = {k, k % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Transfinite Curve{1, 3} = nx + 1;
Transfinite Curve{2, -4} = ny + 1 Using Bump 1 / stretch;
Transfinite Surface{1};
Recombine Surface{1};

Physical Curve("bottom") = {1};
Physical Curve("outlet") = {2};
Physical Curve("top") = {3};
Physical Curve("inlet") = {4};
Physical Surface("gas") = {1};
