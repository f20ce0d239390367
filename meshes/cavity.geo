// The unit square, with its lid at y = 1.
DefineConstant[ nx = 40, ny = 40, stretch = 4, triangles = 0 ]; // stretch: largest cell over smallest
DefineConstant[ gsis_refinement = 1 ]; // the solver sets it for the meshes that it compares with
columns = Max(1, Round(nx * gsis_refinement));
rows = Max(1, Round(ny * gsis_refinement));

// Nodes follow a tanh, whose slope falls by cosh(b)^2 from the middle to the walls.
b = Log(Sqrt(stretch) + Sqrt(stretch - 1)) + 1e-9;
t = Tanh(b);

Point(1) = {0, 0, 0};
If (triangles)
  floor[] = Extrude {1, 0, 0} { Point{1}; };
  box[] = Extrude {0, 1, 0} { Curve{floor[1]}; };
  Field[1] = MathEval; // a little over the mean of the two sides of the quadrilateral there
  Field[1].F = Sprintf("%g * Sqrt((1 - %g * (2*x - 1)^2) * (1 - %g * (2*y - 1)^2))", 1.2 * b / t / Sqrt(nx * ny), t^2, t^2);
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  For i In {1:columns}
    xones[i - 1] = 1;
    xs[i - 1] = (1 + Tanh(b * (2 * i / columns - 1)) / t) / 2;
  EndFor
  For j In {1:rows}
    yones[j - 1] = 1;
    ys[j - 1] = (1 + Tanh(b * (2 * j / rows - 1)) / t) / 2;
  EndFor
  floor[] = Extrude {1, 0, 0} { Point{1}; Layers{xones[], xs[]}; };
  box[] = Extrude {0, 1, 0} { Curve{floor[1]}; Layers{yones[], ys[]}; Recombine; };
EndIf

Physical Curve("lid") = {box[0]};
Physical Curve("walls") = {floor[1], Abs(box[2]), Abs(box[3])};
Physical Surface("gas") = {box[1]};
