"""The code of gsis-study and gsis-plot. It reads the documented output of the solver, and holds no physics."""
