// Two round pipes of radius 1, cut at 45 degrees and joined into a right angle. One runs along x, the other along y.
// leg is the length of each pipe's axis, up to where the two axes meet; size is the largest edge of a tetrahedron.
SetFactory("OpenCASCADE");
DefineConstant[leg = 3, size = 0.3];
Cylinder(1) = {-leg, 0, 0, leg + 1, 0, 0, 1};
Cylinder(2) = {0, -1, 0, 0, leg + 1, 0, 1};
// The box, once turned, fills one side of the mitre plane.
Box(3) = {0, -10, -2, 10, 20, 4};
Rotate {{0, 0, 1}, {0, 0, 0}, Pi / 4} { Volume{3}; }
BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{3}; };
BooleanIntersection(5) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
BooleanUnion(6) = { Volume{4}; Delete; }{ Volume{5}; Delete; };

e = 0.01; // margin of the boxes that pick the openings
inlet[] = Surface In BoundingBox{-leg - e, -2, -2, -leg + e, 2, 2};
outlet[] = Surface In BoundingBox{-2, leg - e, -2, 2, leg + e, 2};
wall[] = Surface{:};
wall[] -= {inlet[], outlet[]};
Physical Surface("inlet") = inlet[];
Physical Surface("outlet") = outlet[];
Physical Surface("wall") = wall[];
Physical Volume("gas") = {6};
Mesh.MeshSizeMax = size;
