// In mm: a small satellite with four slanted panels.
SetFactory("OpenCASCADE");
Box(1) = {0, -50, -50, 300, 100, 100};
For k In {0:3}
  Box(2 + k) = {295, -45, 46, 300, 90, 3};
  Rotate{{0, 1, 0}, {295, 0, 49}, -Pi / 12}{Volume{2 + k};}
  Rotate{{1, 0, 0}, {0, 0, 0}, k * Pi / 2}{Volume{2 + k};}
EndFor
