// In mm: three chambers of 100 bore, joined by two tubes of 4 bore and 20 long. The last two have ports for pumps.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 150, 0, 0, 50}; Cylinder(2) = {150, 0, 0, 20, 0, 0, 2}; Cylinder(3) = {170, 0, 0, 150, 0, 0, 50};
Cylinder(4) = {320, 0, 0, 20, 0, 0, 2}; Cylinder(5) = {340, 0, 0, 150, 0, 0, 50};
Cylinder(6) = {245, 0, 0, 0, 0, -80, 31.5}; Cylinder(7) = {415, 0, 0, 0, 0, -80, 31.5};
BooleanUnion{Volume{1}; Delete;}{Volume{2:7}; Delete;}
