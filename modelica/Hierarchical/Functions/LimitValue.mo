within Hierarchical.Functions;
function LimitValue "Keep a value between two limits"
  input Real pMin "Lower limit";
  input Real pMax "Upper limit";
  input Real p "Value";
  output Real pLim "Value within the limits";

algorithm
  pLim := if p > pMax then pMax elseif p < pMin then pMin else p;

  annotation (
    Inline = true,
    GenerateEvents = true,
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {50, 60, 72}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Text(extent = {{-70, -70}, {70, 70}}, textString = "f", textColor = {50, 60, 72})}),
    Documentation(info = "<html><p>The function is inlined, so reaching a limit is an event.</p></html>"));
end LimitValue;
