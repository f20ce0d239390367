// A square duct that twists along z, so that its hexahedra have warped faces.
Point(1) = {-0.5, -0.5, 0};
edge[] = Extrude {1, 0, 0} { Point{1}; Layers{4}; };
square[] = Extrude {0, 1, 0} { Curve{edge[1]}; Layers{4}; Recombine; };
duct[] = Extrude {{0, 0, 1}, {0, 0, 1}, {0, 0, 0}, Pi / 3} { Surface{square[1]}; Layers{4}; Recombine; };

Physical Surface("ends") = {square[1], duct[0]};
Physical Surface("wall") = {duct[{2:5}]};
