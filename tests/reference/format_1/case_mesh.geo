Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 5;
Physical Point("left") = {1}; Physical Point("right") = {2}; Physical Curve("gas") = {1};
