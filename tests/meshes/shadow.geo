// A block shades part of a plate from a stream along x. With dim = 2, both are endless along z, and the
// far boundary has two names: ahead of the bodies, and elsewhere.
SetFactory("OpenCASCADE");
DefineConstant[dim = 3, size = 0.25];
e = 0.01;
If (dim == 3)
  Box(1) = {-1.4, -1, -1, 2, 2, 2};
  Box(2) = {-1, 0, -0.6, 0.1, 0.7, 1.2};
  Box(3) = {0, -0.5, -0.5, 0.1, 1, 1};
  BooleanDifference{ Volume{1}; Delete; }{ Volume{2, 3}; Delete; }
  block[] = Surface In BoundingBox{-1 - e, -1, -1, -0.9 + e, 1, 1};
  plate[] = Surface In BoundingBox{-e, -1, -1, 0.1 + e, 1, 1};
  far[] = Surface{:};
  far[] -= {block[], plate[]};
  Physical Surface("block") = block[];
  Physical Surface("plate") = plate[];
  Physical Surface("far") = far[];
  Physical Volume("gas") = Volume{:};
  MeshSize{ PointsOf{ Surface{far[]}; } } = 2 * size;
  MeshSize{ PointsOf{ Surface{block[], plate[]}; } } = size;
Else
  Rectangle(1) = {-1.4, -1, 0, 2, 2};
  Rectangle(2) = {-1, 0, 0, 0.1, 0.7};
  Rectangle(3) = {0, -0.5, 0, 0.1, 1};
  BooleanDifference{ Surface{1}; Delete; }{ Surface{2, 3}; Delete; }
  block[] = Curve In BoundingBox{-1 - e, -1, -1, -0.9 + e, 1, 1};
  plate[] = Curve In BoundingBox{-e, -1, -1, 0.1 + e, 1, 1};
  far[] = Curve{:};
  far[] -= {block[], plate[]};
  Physical Curve("block") = block[];
  Physical Curve("plate") = plate[];
  ahead[] = Curve In BoundingBox{-2, -2, -1, -1.3, 2, 1};
  far[] -= ahead[];
  Physical Curve("ahead") = ahead[];
  Physical Curve("far") = far[];
  Physical Surface("gas") = Surface{:};
  Mesh.MeshSizeMax = size / 2;
EndIf
