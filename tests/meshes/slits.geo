// A slit in the left side of a box faces the right side. The top and the bottom are meshed alike, and so can be joined.
DefineConstant[half = 0.02, at = 0.3, size = 0.08];
Point(1) = {0, 0, 0, size};
Point(2) = {1, 0, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {0, 1, 0, size};
Point(5) = {0, at + half, 0, half};
Point(6) = {0, at - half, 0, half};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};
Periodic Curve{3} = {-1} Translate{0, 1, 0};
Physical Curve("bottom") = {1};
Physical Curve("plate") = {2};
Physical Curve("top") = {3};
Physical Curve("cold") = {4, 6};
Physical Curve("source") = {5};
Physical Surface("gas") = {1};
