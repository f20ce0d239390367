// A round source faces a round plate at x = 1. With tilt, it is the end of a short post that leans by that angle towards
// y, and with offset it is off the axis. With sector, only so many degrees about the axis are meshed. The source's
// radius is so many faces long.
SetFactory("OpenCASCADE");
DefineConstant[radius = 0.05, size = 0.25, offset = 0, tilt = 0, sector = 360, faces = 1.5];
e = 0.01;
Cylinder(1) = {tilt ? -0.1 : 0, 0, 0, tilt ? 1.1 : 1, 0, 0, 1, sector * Pi / 180};
If (tilt)
  Cylinder(2) = {0, offset, 0, -0.3 * Cos(tilt), -0.3 * Sin(tilt), 0, radius};
  BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Else
  Cylinder(2) = {0, offset, 0, -0.1, 0, 0, radius};
  BooleanFragments{ Volume{1}; Delete; }{ Volume{2}; Delete; }
  Recursive Delete{ Volume{Volume In BoundingBox{-1, -2, -2, e, 2, 2}}; }
EndIf
source[] = Surface In BoundingBox{-radius - e, offset - radius - e, -radius - e, radius + e, offset + radius + e, radius + e};
plate[] = Surface In BoundingBox{1 - e, -2, -2, 1 + e, 2, 2};
cold[] = Surface{:};
cold[] -= {source[], plate[]};
If (sector < 360)
  mirrors[] = {};
  For k In {0:#cold[] - 1}
    middle[] = CenterOfMass Surface{cold[k]};
    If (middle[0] > e && Hypot(middle[1], middle[2]) < 0.55)
      mirrors[] += cold[k];
    EndIf
  EndFor
  cold[] -= mirrors[];
  Physical Surface("mirrors") = mirrors[];
EndIf
Physical Surface("source") = source[];
Physical Surface("plate") = plate[];
Physical Surface("cold") = cold[];
Physical Volume("gas") = Volume{:};
Mesh.MeshSizeMax = size;
MeshSize{ PointsOf{ Surface{source[]}; } } = radius / faces;
