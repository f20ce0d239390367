// The gas around a box of 0.3 by 0.1 by 0.1 m, the size of a three-unit CubeSat, whose long side lies along x.
// size is the edge of the tetrahedra on the body; at the outer boundary they are three times as large.
SetFactory("OpenCASCADE");
DefineConstant[size = 0.04];
DefineConstant[gsis_domain = 1]; // the solver raises it if molecules collide far from the body
Box(1) = {-0.4 * gsis_domain, -0.3 * gsis_domain, -0.3 * gsis_domain, 0.9 * gsis_domain, 0.6 * gsis_domain, 0.6 * gsis_domain};
Box(2) = {-0.15, -0.05, -0.05, 0.3, 0.1, 0.1};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };

body[] = Surface In BoundingBox{-0.16, -0.06, -0.06, 0.16, 0.06, 0.06};
far[] = Surface{:};
far[] -= body[];
Physical Surface("body") = body[];
Physical Surface("far") = far[];
Physical Volume("gas") = {3};
MeshSize{ PointsOf{ Surface{far[]}; } } = 3 * size * gsis_domain;
MeshSize{ PointsOf{ Surface{body[]}; } } = size;
