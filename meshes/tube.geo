// A tube of radius 1, x from 0 to length, between two cylindrical vessels: the half section, for -axisymmetric.
// length = 0 gives an orifice in a thin plate. vessel is each vessel's radius and depth; 0 gives the bare tube.
DefineConstant[ gsis_domain = 1 ]; // the solver raises it to try larger vessels
DefineConstant[ length = 10, vessel = 8 * gsis_domain, ny = 16, triangles = 0 ]; // ny cells from the axis to the wall
DefineConstant[ stretch = 8 ]; // largest cell over smallest, across the tube

// In x and y alike, a cell at the distance s from a lip has the size rate * (s + offset).
offset = 1 / (stretch - 1 + 1e-6);
rate = Log(1 + 1 / offset) / ny;
// Along a tube of over 250 radii they grow more slowly, so that its middle cells are no longer than at 250.
along = rate / Max(1, length / 250);
DefineConstant[ nx = 2 * Max(1, Round(Log(1 + length / 2 / offset) / along)) ]; // cells along the tube

If (length < 0 || (vessel != 0 && vessel <= 1) || (length == 0 && vessel == 0))
  Error("length = %g, vessel = %g: length must be 0 or more, vessel 0 or above 1, and not both 0", length, vessel);
  Abort;
EndIf
Geometry.AutoCoherence = 0; // the two faces of an orifice plate coincide

// Grades the curves `graded`, which lead away from a lip over the distance `span`.
Macro Grade
  If (!triangles)
    Transfinite Curve{graded[]} = cells + 1 Using Progression (1 + span / offset)^(1 / cells);
  EndIf
Return

// The middle section of the tube; the two halves are mirror images.
Point(1) = {length / 2, 0, 0};
Point(2) = {length / 2, 1, 0};
Line(1) = {2, 1};
across[] = {1};
wall[] = {};
For side In {0:1}
  s = 100 * (side + 1);
  lip = side * length;
  mouth = 1; // the curve across the tube's end; it runs from the point mouth + 1 to the point mouth
  If (length > 0)
    mouth = s;
    Point(s) = {lip, 0, 0};
    Point(s + 1) = {lip, 1, 0};
    Line(s) = {s + 1, s};
    Line(s + 1) = {s, 1};
    Line(s + 2) = {s + 1, 2};
    Curve Loop(s) = {s, s + 1, -1, -(s + 2)};
    Plane Surface(s) = {s};
    graded[] = {s + 1, s + 2}; span = length / 2; cells = Floor((nx + side) / 2); Call Grade;
    across[] += {s};
    wall[] += {s + 2};
  EndIf
  ends[] = {mouth};
  If (vessel > 0)
    far = lip + (2 * side - 1) * vessel;
    Point(s + 2) = {lip, vessel, 0};
    Point(s + 3) = {far, 0, 0};
    Point(s + 4) = {far, 1, 0};
    Point(s + 5) = {far, vessel, 0};
    Line(s + 3) = {mouth, s + 3};
    Line(s + 4) = {mouth + 1, s + 4};
    Line(s + 5) = {s + 2, s + 5};
    Line(s + 6) = {s + 4, s + 3};
    Line(s + 7) = {mouth + 1, s + 2};
    Line(s + 8) = {s + 4, s + 5};
    Curve Loop(s + 1) = {mouth, s + 3, -(s + 6), -(s + 4)};
    Curve Loop(s + 2) = {s + 4, s + 8, -(s + 5), -(s + 7)};
    Plane Surface(s + 1) = {s + 1};
    Plane Surface(s + 2) = {s + 2};
    graded[] = {s + 3:s + 5}; span = vessel; cells = Ceil(Log(1 + span / offset) / rate); Call Grade;
    graded[] = {s + 7, s + 8}; span = vessel - 1; cells = Ceil(Log(1 + span / offset) / rate); Call Grade;
    across[] += {s + 6};
    wall[] += {s + 7};
    ends[] = {s + 5, s + 6, s + 8};
  EndIf
  If (side == 0)
    Physical Curve("inlet") = {ends[]};
  Else
    Physical Curve("outlet") = {ends[]};
  EndIf
EndFor
graded[] = {across[]}; span = 1; cells = ny; Call Grade;

If (triangles)
  Field[1] = MathEval; // a little over the mean of the two sides of the quadrilateral there
  Field[1].F = Sprintf("%g * Sqrt((%g + Min(Abs(x), Abs(x - %g))) * (%g + Abs(y - 1)))", 1.2 * rate, offset, length, offset);
  Background Field = 1;
  Mesh.MeshSizeExtendFromBoundary = 0;
  Mesh.MeshSizeFromPoints = 0;
Else
  Transfinite Surface{:};
  Recombine Surface{:};
EndIf

Physical Curve("wall") = {wall[]};
Physical Surface("gas") = {Surface{:}};
