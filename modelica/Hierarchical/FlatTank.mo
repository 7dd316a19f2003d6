within Hierarchical;
model FlatTank "One tank whose level a PI controller holds, written as bare equations"
  parameter Real ref(quantity = "Length", unit = "m") = 0.25 "Set point of the level";
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.15
    "Inflow before it triples";
  parameter Real A(quantity = "Area", unit = "m2", min = 1e-9) = 1 "Cross-section";
  parameter Real K(unit = "m2/s") = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s", min = 1e-9) = 10 "Integral time";
  parameter Real maxFlow(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.5
    "Greatest flow through the valve";

  output Real h(quantity = "Length", unit = "m", start = 0, fixed = true) "Level";
  output Real qIn(quantity = "VolumeFlowRate", unit = "m3/s") "Inflow";
  output Real qOut(quantity = "VolumeFlowRate", unit = "m3/s") "Outflow";
  Real qValve(quantity = "VolumeFlowRate", unit = "m3/s") "Flow that the valve is set to";
  Real u(quantity = "VolumeFlowRate", unit = "m3/s") "Demanded net inflow";
  Real e(quantity = "Length", unit = "m") "Control error";
  Real x(quantity = "Length", unit = "m", start = 0, fixed = true) "Integral part";

equation
  A*der(h) = qIn - qOut "balance";
  qIn = if time > 150 then 3*q0 else q0 "source";
  e = ref - h "error";
  der(x) = e/T "integrator";
  u = K*(e + x) "law";
  qValve = if -u > maxFlow then maxFlow elseif u > 0 then 0 else -u "valve";
  qOut = if h > 0 or qValve < qIn then qValve else qIn "outflow";

  annotation (
    preferredView = "text",
    experiment(StartTime = 0, StopTime = 350, Interval = 0.5, Tolerance = 1e-10),
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {0, 114, 178}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-36, 60}, {64, 0}, {-36, -60}}, lineColor = {0, 114, 178},
        fillColor = {0, 114, 178}, fillPattern = FillPattern.Solid)}),
    Documentation(info = "<html>
<h4>Equations</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Name</th><th>Equation</th></tr>
<tr><td>balance</td><td>A*der(h) = qIn - qOut</td></tr>
<tr><td>source</td><td>qIn = if time &gt; 150 then 3*q0 else q0</td></tr>
<tr><td>error</td><td>e = ref - h</td></tr>
<tr><td>integrator</td><td>der(x) = e/T</td></tr>
<tr><td>law</td><td>u = K*(e + x)</td></tr>
<tr><td>valve</td>
<td>qValve = if -u &gt; maxFlow then maxFlow <br>elseif u &gt; 0 then 0 <br>else -u</td></tr>
<tr><td>outflow</td><td>qOut = if h &gt; 0 or qValve &lt; qIn then qValve else qIn</td></tr>
</table>
<h4>Outputs</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Output</th><th>Value</th><th>Unit</th><th>Description</th></tr>
<tr><td>h</td><td>h</td><td>m</td><td>Level</td></tr>
<tr><td>qIn</td><td>qIn</td><td>m3/s</td><td>Inflow</td></tr>
<tr><td>qOut</td><td>qOut</td><td>m3/s</td><td>Outflow</td></tr>
</table>
</html>"));
end FlatTank;
