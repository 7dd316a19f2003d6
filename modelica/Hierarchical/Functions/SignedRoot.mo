within Hierarchical.Functions;
function SignedRoot "Square root with the sign of its argument, and a finite slope at zero"
  input Real x "Argument";
  output Real y "Nearly sign(x)*sqrt(abs(x))";

algorithm
  y := x/(x*x + 1e-14)^0.25;

  annotation (
    Inline = true,
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {50, 60, 72}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Text(extent = {{-70, -70}, {70, 70}}, textString = "f", textColor = {50, 60, 72})}),
    Documentation(info = "<html><p>Within about 1e-7 of zero the function is a straight line, which lets a solver follow a tank as it runs dry.</p></html>"));
end SignedRoot;
