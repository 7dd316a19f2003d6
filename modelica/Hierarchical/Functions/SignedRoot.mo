within Hierarchical.Functions;
function SignedRoot "Square root with the sign of its argument, and a finite slope at zero"
  input Real x "Argument";
  output Real y "Nearly sign(x)*sqrt(abs(x))";

algorithm
  y := x/(x*x + 1e-14)^0.25;

  annotation (
    Inline = true,
    Documentation(info = "<html><p>Within about 1e-7 of zero the function is a straight line, which lets a solver follow a tank as it runs dry.</p></html>"));
end SignedRoot;
