// A coating chamber, in millimetres. The mouth of a crucible in the floor faces a round substrate in the ceiling, and a
// bar lies across the way. offset moves the crucible off the axis; size is the edge of the largest tetrahedra.
SetFactory("OpenCASCADE");
DefineConstant[radius = 5, offset = 30, size = 40];
Cylinder(1) = {0, 0, 0, 0, 0, 200, 120};
Box(2) = {-8, -130, 126, 16, 260, 8};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Disk(20) = {offset, 0, 0, radius};
Disk(21) = {0, 0, 200, 100};
BooleanFragments{ Volume{3}; Delete; }{ Surface{20, 21}; Delete; }

crucible[] = Surface In BoundingBox{offset - radius - 1, -radius - 1, -1, offset + radius + 1, radius + 1, 1};
substrate[] = Surface In BoundingBox{-101, -101, 199, 101, 101, 201};
walls[] = Surface{:};
walls[] -= {crucible[], substrate[]};
Physical Surface("crucible") = crucible[];
Physical Surface("substrate") = substrate[];
Physical Surface("walls") = walls[];
Physical Volume("gas") = Volume{:};
Mesh.MeshSizeMax = size;
MeshSize{ PointsOf{ Surface{crucible[]}; } } = 0.8 * radius;
MeshSize{ PointsOf{ Surface{substrate[]}; } } = size / 5;
