// A quarter (y, z >= 0) of a tube of radius 1, x from 0 to length, in hexahedra.
DefineConstant[ length = 1, nx = 10, ny = 10 ]; // nx cells along the axis, ny from the axis to the wall

Point(1) = {0, 0, 0};
Point(2) = {0, 0.55, 0};
Point(3) = {0, 0.45, 0.45};
Point(4) = {0, 0, 0.55};
Point(5) = {0, 1, 0};
Point(6) = {0, Sqrt(0.5), Sqrt(0.5)};
Point(7) = {0, 0, 1};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {2, 5}; Line(6) = {3, 6}; Line(7) = {4, 7};
Circle(8) = {5, 1, 6}; Circle(9) = {6, 1, 7};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Curve Loop(2) = {5, 8, -6, -2}; Plane Surface(2) = {2};
Curve Loop(3) = {6, 9, -7, -3}; Plane Surface(3) = {3};
Transfinite Curve{1:4, 8, 9} = Ceil(ny / 2) + 1;
Transfinite Curve{5:7} = Floor(ny / 2) + 1;
Transfinite Surface{1:3};
Recombine Surface{1:3};
tube[] = Extrude {length, 0, 0} { Surface{1:3}; Layers{nx}; Recombine; };

Physical Surface("inlet") = {1:3};
Physical Surface("outlet") = {tube[0], tube[6], tube[12]};
Physical Surface("wall") = {tube[9], tube[15]};
Physical Surface("symmetry") = {tube[2], tube[5], tube[8], tube[16]};
Physical Volume("gas") = {tube[1], tube[7], tube[13]};
