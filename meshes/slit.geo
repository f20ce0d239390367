// Half of a channel of height 1, x from 0 to length, between two chambers; y = 0 is its middle plane.
// Each chamber is `depth` long and `height` high in all. The far ends are the inlet and the outlet.
DefineConstant[ length = 2, depth = 4, height = 6 ];
DefineConstant[ nx = 20, ny = 8, triangles = 0 ]; // cells along the channel, and from its middle to its wall
DefineConstant[ stretch = 3 ]; // largest cell over smallest, across the channel

If (length <= 0 || depth <= 0 || height <= 1)
  Error("length = %g, depth = %g, height = %g: the first two must be positive, and height above 1",
        length, depth, height);
  Abort;
EndIf

// Across the channel and in the chambers, a cell at the distance s from a lip has the size rate * (s + offset).
offset = 0.5 / (stretch - 1 + 1e-6);
rate = Log(1 + 0.5 / offset) / ny;

x[] = {-depth, 0, length, length + depth};
For k In {0:3}
  Point(10 + k) = {x[k], 0, 0};
  Point(20 + k) = {x[k], 0.5, 0};
  Point(30 + k) = {x[k], height / 2, 0};
  Line(10 + k) = {20 + k, 10 + k};
  Line(20 + k) = {20 + k, 30 + k};
EndFor
For k In {0:2}
  Line(30 + k) = {10 + k, 11 + k};
  Line(40 + k) = {20 + k, 21 + k};
  Curve Loop(1 + k) = {10 + k, 30 + k, -(11 + k), -(40 + k)};
  Plane Surface(1 + k) = {1 + k};
  If (k != 1)
    Line(50 + k) = {30 + k, 31 + k};
    Curve Loop(4 + k) = {40 + k, 21 + k, -(50 + k), -(20 + k)};
    Plane Surface(4 + k) = {4 + k};
  EndIf
EndFor

If (triangles)
  Field[1] = MathEval;
  Field[1].F = Sprintf("%g * (%g + Sqrt(Min(x^2, (x - %g)^2) + (y - 0.5)^2))", rate, offset, length);
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  up = 1 + (height - 1) / 2 / offset;
  away = 1 + depth / offset;
  rows = Ceil(Log(up) / rate);
  columns = Ceil(Log(away) / rate);
  Transfinite Curve{10:13} = ny + 1 Using Progression Exp(rate);
  Transfinite Curve{20:23} = rows + 1 Using Progression up^(1 / rows);
  Transfinite Curve{-30, -40, -50, 32, 42, 52} = columns + 1 Using Progression away^(1 / columns);
  Transfinite Curve{31, 41} = nx + 1 Using Bump 1 / stretch;
  Transfinite Surface{:};
  Recombine Surface{:};
EndIf

Physical Curve("inlet") = {10, 20};
Physical Curve("outlet") = {13, 23};
Physical Curve("wall") = {21, 22, 41, 50, 52};
Physical Curve("symmetry") = {30:32};
Physical Surface("gas") = {Surface{:}};
