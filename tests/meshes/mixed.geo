// The unit cube: hexahedra beside prisms below z = 1/2; above, pyramids on the hexahedra and tetrahedra.
DefineConstant[ nx = 4 ]; // cells along an edge; even

Point(1) = {0, 0, 0};
edge[] = Extrude {0, 1, 0} { Point{1}; Layers{nx}; };
quadrilaterals[] = Extrude {0.5, 0, 0} { Curve{edge[1]}; Layers{nx / 2}; Recombine; };
triangles[] = Extrude {0.5, 0, 0} { Curve{quadrilaterals[0]}; };
lower[] = Extrude {0, 0, 0.5} { Surface{quadrilaterals[1], triangles[1]}; Layers{nx / 2}; Recombine; };
Extrude {0, 0, 0.5} { Surface{lower[0], lower[6]}; }
MeshSize{Point{:}} = 1 / nx;

e = 1e-6;
Physical Surface("left") = Surface In BoundingBox{-e, -e, -e, e, 1 + e, 1 + e};
Physical Surface("right") = Surface In BoundingBox{1 - e, -e, -e, 1 + e, 1 + e, 1 + e};
Physical Surface("front") = Surface In BoundingBox{-e, -e, -e, 1 + e, e, 1 + e};
Physical Surface("back") = Surface In BoundingBox{-e, 1 - e, -e, 1 + e, 1 + e, 1 + e};
Physical Surface("bottom") = Surface In BoundingBox{-e, -e, -e, 1 + e, 1 + e, e};
Physical Surface("top") = Surface In BoundingBox{-e, -e, 1 - e, 1 + e, 1 + e, 1 + e};
Physical Volume("gas") = {Volume{:}};
