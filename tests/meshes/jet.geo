// The half section of a round chamber, forty radii of a hole long and wide. The hole is on the axis of the left wall.
DefineConstant[ fine = 0.25, coarse = 3 ]; // sizes of cells at the hole and far from it

Point(1) = {0, 1, 0, fine};
Point(2) = {0, 0, 0, fine};
Point(3) = {40, 0, 0, coarse};
Point(4) = {40, 40, 0, coarse};
Point(5) = {0, 40, 0, coarse};
For k In {1:5}
  Line(k) = {k, k % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};

Physical Curve("hole") = {1};
Physical Curve("outside") = {3, 4};
Physical Curve("plate") = {5};
Physical Surface("gas") = {1};
