// An effusion cell behind a hole of radius 1 in a thin plate, and a target `gap` away: the half section, for
// -axisymmetric. The plate ends at x = 0.
DefineConstant[ bore = 4, thickness = 0.2, gap = 20, size = 1.5, fine = 0.25 ];
Point(1) = {-bore, 0, 0, size / 2}; Point(2) = {-thickness, 0, 0, fine}; Point(3) = {gap, 0, 0, size};
Point(4) = {gap, gap / 2, 0, size}; Point(5) = {0, gap / 2, 0, size}; Point(6) = {0, 1, 0, fine};
Point(7) = {-thickness, 1, 0, fine}; Point(8) = {-thickness, bore, 0, size / 2}; Point(9) = {-bore, bore, 0, size / 2};
For k In {1:9}
  Line(k) = {k, k % 9 + 1};
EndFor
Transfinite Curve{3} = 13;
Curve Loop(1) = {1:9}; Plane Surface(1) = {1};
Physical Curve("cell") = {9}; Physical Curve("wall") = {6:8}; Physical Curve("cold") = {4, 5};
Physical Curve("target") = {3}; Physical Surface("gas") = {1};
