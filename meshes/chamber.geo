// A round process chamber, in mm, with z upwards. size is the largest edge of a tetrahedron.
SetFactory("OpenCASCADE");
DefineConstant[size = 40];
Cylinder(1) = {0, 0, 0, 0, 0, 200, 200}; // the vessel
Cylinder(2) = {0, 0, 0, 0, 0, 80, 110}; // the pedestal, whose top is the wafer
Cylinder(3) = {0, 0, 190, 0, 0, 50, 8}; // the gas line, through the lid
Cylinder(4) = {150, 0, 70, 130, 0, 0, 50}; // the duct to the pump
BooleanUnion(5) = { Volume{1}; Delete; }{ Volume{3, 4}; Delete; };
BooleanDifference(6) = { Volume{5}; Delete; }{ Volume{2}; Delete; };

feed[] = Surface In BoundingBox{-9, -9, 239, 9, 9, 241};
pump[] = Surface In BoundingBox{279, -51, 19, 281, 51, 121};
wafer[] = Surface In BoundingBox{-111, -111, 79, 111, 111, 81};
wall[] = Surface{:};
wall[] -= {feed[], pump[], wafer[]};
Physical Surface("feed") = feed[];
Physical Surface("pump") = pump[];
Physical Surface("wafer") = wafer[];
Physical Surface("wall") = wall[];
Physical Volume("gas") = {6};
Mesh.MeshSizeMax = size;
Mesh.MeshSizeFromCurvature = 8; // edges around a circle, so that the gas line is resolved
