within Hierarchical.Controllers;
partial model BaseController "Level controller without its control law"
  parameter Real ref(quantity = "Length", unit = "m") "Set point of the level";
  parameter Boolean antiWindup = false "Keep the integrator from winding up"
    annotation (Dialog(group = "Anti-windup"));
  parameter Real uMin(quantity = "VolumeFlowRate", unit = "m3/s") = -0.5
    "Least demand that has an effect"
    annotation (Dialog(group = "Anti-windup"));
  parameter Real uMax(quantity = "VolumeFlowRate", unit = "m3/s") = 0
    "Greatest demand that has an effect"
    annotation (Dialog(group = "Anti-windup"));

  Hierarchical.Interfaces.ReadSignalInput y "Measured level"
    annotation (Dialog(group = "Inputs"), Placement(transformation(origin = {-50, -100},
      extent = {{-15, -15}, {15, 15}}, rotation = 90)));
  Hierarchical.Interfaces.ActSignalOutput u "Demanded net inflow"
    annotation (Placement(transformation(origin = {50, -100}, extent = {{-15, -15}, {15, 15}},
      rotation = 270)));

  Real e(quantity = "Length", unit = "m") "Control error";
  Real excess(quantity = "VolumeFlowRate", unit = "m3/s") "Part of the demand that has no effect";

equation
  e = ref - y;
  excess = if antiWindup then u - max(uMin, min(uMax, u)) else 0;

  annotation (
    Icon(
      coordinateSystem(extent = {{-100, -100}, {100, 100}}, initialScale = 0.2),
      graphics = {
        Rectangle(extent = {{-100, -100}, {100, 100}}, radius = 16, lineColor = {0, 0, 127},
          fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid)}),
    Documentation(info = "<html>
<p>With anti-windup, the integrator is drawn back by as much as the demand lies outside uMin to
uMax. For a Tank, these limits are -maxFlow and -minFlow.</p>
<h4>Ports</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Port</th><th>Type</th><th>Unit</th><th>Description</th></tr>
<tr><td>y</td><td>ReadSignalInput</td><td>m</td><td>Measured level</td></tr>
<tr><td>u</td><td>ActSignalOutput</td><td>m3/s</td><td>Demanded net inflow</td></tr>
</table>
<h4>Equations</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Name</th><th>Equation</th></tr>
<tr><td>error</td><td>e = ref - y</td></tr>
<tr><td>excess</td>
<td>excess = if antiWindup then max(u - uMax, 0) + min(u - uMin, 0) else 0</td></tr>
</table>
</html>"));
end BaseController;
