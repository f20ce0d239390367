// A plane channel: x from 0 to length, y from 0 to 1.
DefineConstant[ length = 5, nx = 50, ny = 24, triangles = 0 ];
// Largest cell over smallest: across the channel, and along it.
DefineConstant[ stretch = 5 ];
DefineConstant[ stretch_x = (stretch + 1) / 2 ];
DefineConstant[ gsis_refinement = 1 ]; // the solver sets it for the meshes that it compares with
columns = Max(1, Round(nx * gsis_refinement));
rows = Max(1, Round(ny * gsis_refinement));

// Nodes follow a tanh, whose slope falls by cosh(b)^2 from the middle to the ends.
bx = Log(Sqrt(stretch_x) + Sqrt(stretch_x - 1)) + 1e-9;
by = Log(Sqrt(stretch) + Sqrt(stretch - 1)) + 1e-9;
tx = Tanh(bx);
ty = Tanh(by);

Point(1) = {0, 0, 0};
If (triangles)
  floor[] = Extrude {length, 0, 0} { Point{1}; };
  box[] = Extrude {0, 1, 0} { Curve{floor[1]}; };
  Field[1] = MathEval; // a little over the mean of the two sides of the quadrilateral there
  Field[1].F = Sprintf("%g * Sqrt((1 - %g * (2*x / %g - 1)^2) * (1 - %g * (2*y - 1)^2))",
                       1.2 * Sqrt(length * bx * by / (tx * ty * nx * ny)), tx^2, length, ty^2);
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  For i In {1:columns}
    xones[i - 1] = 1;
    xs[i - 1] = (1 + Tanh(bx * (2 * i / columns - 1)) / tx) / 2;
  EndFor
  For j In {1:rows}
    yones[j - 1] = 1;
    ys[j - 1] = (1 + Tanh(by * (2 * j / rows - 1)) / ty) / 2;
  EndFor
  floor[] = Extrude {length, 0, 0} { Point{1}; Layers{xones[], xs[]}; };
  box[] = Extrude {0, 1, 0} { Curve{floor[1]}; Layers{yones[], ys[]}; Recombine; };
EndIf

Physical Curve("inlet") = {Abs(box[3])};
Physical Curve("outlet") = {Abs(box[2])};
Physical Curve("walls") = {floor[1], box[0]};
Physical Surface("gas") = {box[1]};
