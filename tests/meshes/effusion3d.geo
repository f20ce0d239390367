// In mm: an effusion cell of 20 bore behind a hole of 2 in a plate of 0.2, and a cold chamber with a target 100 away.
SetFactory("OpenCASCADE");
Cylinder(1) = {-20.2, 0, 0, 20, 0, 0, 10}; Cylinder(2) = {-0.2, 0, 0, 0.2, 0, 0, 1}; Cylinder(3) = {0, 0, 0, 100, 0, 0, 50};
BooleanUnion{Volume{1}; Delete;}{Volume{2, 3}; Delete;}
