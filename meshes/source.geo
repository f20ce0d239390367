// A round opening on the axis faces a plate one unit away; turn it about x with -axisymmetric. Without that option it is
// half of a slit. size is the edge of the triangles at the plate, and the opening has so many faces.
DefineConstant[radius = 0.02, size = 0.08, faces = 2];
Point(1) = {0, 0, 0, radius / faces};
Point(2) = {1, 0, 0, size};
Point(3) = {1, 1, 0, size};
Point(4) = {0, 1, 0, size};
Point(5) = {0, radius, 0, radius / faces};
For k In {1:5}
  Line(k) = {k, k % 5 + 1};
EndFor
Curve Loop(1) = {1:5};
Plane Surface(1) = {1};
Physical Curve("middle") = {1};
Physical Curve("plate") = {2};
Physical Curve("cold") = {3, 4};
Physical Curve("source") = {5};
Physical Surface("gas") = {1};
