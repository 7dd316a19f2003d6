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
    Documentation(info = "<html><p>The function is inlined, so reaching a limit is an event.</p></html>"));
end LimitValue;
