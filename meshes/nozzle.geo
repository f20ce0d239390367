// The nozzle of Zeng, Li and Wu along the x axis, in hexahedra: one quarter (y, z >= 0), or 2 or all 4.
DefineConstant[ nx = 42, ny = 8, quarters = 1 ]; // nx cells along the axis, ny from the axis to the wall
DefineConstant[ stretch = 3 ]; // largest cell over smallest, towards the wall and away from the throat

// The contour: a pipe, a contraction and an expansion.
x[] = {0, 0.5, 1, 3};
r[] = {0.5, 0.5, 0.25, 1};
sections[] = {0, Round(nx / 6), Round(5 * nx / 12), nx};
grading[] = {1, stretch^-0.5, stretch};

// Each quarter of a section is a core block and two blocks of the ring around it.
core = Ceil(ny / 2);
ring = ny - core;
reach = core / (core + ring / stretch^0.5) * 0.9; // of the core, in radii

// Rays stand 45 degrees apart. Tags are 1000 (station + 1) + 100 kind + ray.
blocks = 2 * quarters;
rays = Min(blocks + 1, 8);
For k In {0:3}
  s = 1000 * (k + 1);
  Point(s) = {x[k], 0, 0};
  For j In {0:rays - 1}
    inner = r[k] * reach * (1 + 0.15 * (j % 2));
    Point(s + 100 + j) = {x[k], inner * Cos(j * Pi / 4), inner * Sin(j * Pi / 4)};
    Point(s + 200 + j) = {x[k], r[k] * Cos(j * Pi / 4), r[k] * Sin(j * Pi / 4)};
    Line(s + 100 + j) = {s + 100 + j, s + 200 + j};
    Transfinite Curve{s + 100 + j} = ring + 1 Using Progression stretch^(-1 / ring);
    If (j % 2 == 0)
      Line(s + j) = {s, s + 100 + j};
      Transfinite Curve{s + j} = core + 1;
    EndIf
  EndFor
  For j In {0:blocks - 1}
    n = (j + 1) % 8;
    Line(s + 200 + j) = {s + 100 + j, s + 100 + n};
    Circle(s + 300 + j) = {s + 200 + j, s, s + 200 + n};
    Transfinite Curve{s + 200 + j, s + 300 + j} = core + 1;
    Curve Loop(s + 100 + j) = {s + 100 + j, s + 300 + j, -(s + 100 + n), -(s + 200 + j)};
    Plane Surface(s + 100 + j) = {s + 100 + j};
    If (j % 2 == 1)
      Curve Loop(s + j) = {s + j - 1, s + 199 + j, s + 200 + j, -(s + n)};
      Plane Surface(s + j) = {s + j};
    EndIf
  EndFor
EndFor

// Joins the curve `edge` to its twin at the next station, by a surface with the tag edge + 500.
Macro Sweep
  ends[] = Boundary{ Curve{edge}; };
  Curve Loop(edge + 500) = {edge, Abs(ends[1]) + 500, -(edge + 1000), -(Abs(ends[0]) + 500)};
  Surface(edge + 500) = {edge + 500};
Return

wall[] = {};
symmetry[] = {};
For k In {0:2}
  s = 1000 * (k + 1);
  cells = sections[k + 1] - sections[k];
  points[] = {s, s + 100:s + 99 + rays, s + 200:s + 199 + rays};
  For i In {0:#points[] - 1}
    Line(points[i] + 500) = {points[i], points[i] + 1000};
    Transfinite Curve{points[i] + 500} = cells + 1 Using Progression grading[k]^(1 / cells);
  EndFor
  edges[] = {s:s + rays - 1:2, s + 100:s + 99 + rays, s + 200:s + 199 + blocks, s + 300:s + 299 + blocks};
  For i In {0:#edges[] - 1}
    edge = edges[i];
    Call Sweep;
  EndFor
  For j In {0:blocks - 1}
    n = (j + 1) % 8;
    Surface Loop(s + 100 + j) = {s + 100 + j, s + 1100 + j, s + 600 + j, s + 600 + n, s + 700 + j, s + 800 + j};
    Volume(s + 100 + j) = {s + 100 + j};
    If (j % 2 == 1)
      Surface Loop(s + j) = {s + j, s + 1000 + j, s + 499 + j, s + 500 + n, s + 699 + j, s + 700 + j};
      Volume(s + j) = {s + j};
    EndIf
  EndFor
  wall[] += {s + 800:s + 799 + blocks};
  symmetry[] += {s + 500, s + 600, s + 500 + blocks, s + 600 + blocks};
EndFor

Transfinite Surface{:};
Recombine Surface{:};
Transfinite Volume{:};

Physical Surface("inlet") = {1001:999 + blocks:2, 1100:1099 + blocks};
Physical Surface("outlet") = {4001:3999 + blocks:2, 4100:4099 + blocks};
Physical Surface("wall") = {wall[]};
If (quarters < 4)
  Physical Surface("symmetry") = {symmetry[]};
EndIf
Physical Volume("gas") = {Volume{:}};
