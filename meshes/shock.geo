// A uniform line, centred on a normal shock at x = 0.
DefineConstant[ gsis_shock_width = 10 ]; // the solver's estimate of the shock's overall thickness
DefineConstant[ length = 7.5 * gsis_shock_width, cell_size = length / 800 ];
DefineConstant[ nx = Max(Round(length / cell_size), 8) ];
DefineConstant[ gsis_refinement = 1 ]; // the solver sets it for the meshes that it compares with

Point(1) = {-length / 2, 0, 0};
line[] = Extrude {length, 0, 0} { Point{1}; Layers{Max(1, Round(nx * gsis_refinement))}; };

Physical Point("upstream") = {1};
Physical Point("downstream") = {line[0]};
Physical Curve("gas") = {line[1]};
