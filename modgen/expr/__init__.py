"""Expression trees in Modelica's scalar subset: parse, rewrite, differentiate and print."""
