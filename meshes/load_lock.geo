// A round chamber with a short port for the pump in its floor, in mm: the half section, for -axisymmetric.
DefineConstant[ radius = 200, height = 400, port = 50, length = 50 ]; // port and length are the port's radius and length
DefineConstant[ size = 100 ]; // the edge of the triangles; they are smaller in the port

Point(1) = {-length, 0, 0, size / 4};
Point(2) = {height, 0, 0, size};
Point(3) = {height, radius, 0, size};
Point(4) = {0, radius, 0, size};
Point(5) = {0, port, 0, size / 4};
Point(6) = {-length, port, 0, size / 4};
For k In {1:6}
  Line(k) = {k, k % 6 + 1};
EndFor
Curve Loop(1) = {1:6};
Plane Surface(1) = {1};

Physical Curve("wall") = {2:5};
Physical Curve("pump") = {6};
Physical Surface("gas") = {1};
