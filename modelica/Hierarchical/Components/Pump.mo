within Hierarchical.Components;
model Pump "Pump whose flow follows a limited command"
  parameter Real k(min = 0) = 1 "Flow in m3/s for each unit of command above u0";
  parameter Real u0 = 0 "Command at which the flow begins";
  parameter Real uMin(min = 0) = 0 "Least command"
    annotation (Dialog(group = "Limits"));
  parameter Real uMax = 1e60 "Greatest command"
    annotation (Dialog(group = "Limits"));
  parameter Real z(quantity = "Length", unit = "m", min = 0) = 0 "Height of the intake"
    annotation (Dialog(group = "Intake", enable = suction));
  parameter Real hDry(quantity = "Length", unit = "m", min = 0) = 0.001
    "Depth over the intake below which the flow fades"
    annotation (Dialog(group = "Intake", enable = suction));
  parameter Boolean suction = false "Whether port is connected";

  Hierarchical.Interfaces.SignalInput u "Command"
    annotation (Dialog(group = "Inputs"), Placement(transformation(origin = {0, 100},
      extent = {{-15, -15}, {15, 15}}, rotation = 270)));
  Hierarchical.Interfaces.SignalInput opening(unit = "1") "Valve, from 0 (shut) to 1 (open)"
    annotation (Dialog(group = "Inputs"), Placement(transformation(origin = {50, 100},
      extent = {{-15, -15}, {15, 15}}, rotation = 270)));
  Hierarchical.Interfaces.LiquidPort port "The vessel it draws from"
    annotation (Placement(transformation(origin = {-100, 0}, extent = {{-15, -15}, {15, 15}})));
  Hierarchical.Interfaces.LiquidFlowOutput qOut "Delivered flow"
    annotation (Placement(transformation(origin = {100, 0}, extent = {{-15, -15}, {15, 15}})));

  Real command "Command within its limits";

equation
  command = max(uMin, min(uMax, u));
  if suction then
    qOut = max(0, min(1, opening))*k*max(0, command - u0)*max(0, min(1, (port.h - z)/hDry));
    port.q = qOut;
  else
    qOut = max(0, min(1, opening))*k*max(0, command - u0);
    port.h = 0;
  end if;

  annotation (
    defaultComponentName = "pump",
    Icon(
      coordinateSystem(extent = {{-100, -100}, {100, 100}}, initialScale = 0.2),
      graphics = {
        Line(points = {{-100, 0}, {100, 0}}, color = {0, 114, 178}, thickness = 0.5),
        Line(points = {{0, 100}, {0, 0}}, color = {0, 0, 127}),
        Line(points = {{50, 100}, {50, 0}}, color = {0, 0, 127}),
        Ellipse(extent = {{-78, -50}, {22, 50}}, lineColor = {50, 60, 72}, lineThickness = 0.5,
          fillColor = {166, 212, 242}, fillPattern = FillPattern.Solid),
        Polygon(points = {{-52, 42}, {21, 0}, {-52, -42}}, lineColor = {50, 60, 72},
          fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
        Polygon(points = {{30, 18}, {70, -18}, {70, 18}, {30, -18}}, lineColor = {50, 60, 72},
          lineThickness = 0.5, fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
        Text(extent = {{-150, -98}, {150, -58}}, textString = "%name", textColor = {50, 60, 72})}),
    Documentation(info = "<html>
<p>With its port connected it draws from that vessel, and its flow fades to nothing as the level
falls from z + hDry to z. With the port left open it draws from an endless supply.</p>
<h4>Ports</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Port</th><th>Type</th><th>Unit</th><th>Description</th></tr>
<tr><td>u</td><td>SignalInput</td><td></td><td>Command</td></tr>
<tr><td>opening</td><td>SignalInput</td><td>1</td>
<td>Valve, from 0 (shut) to 1 (open) (default 1)</td></tr>
<tr><td>port</td><td>LiquidPort</td><td></td>
<td>The vessel it draws from (may be left open)</td></tr>
<tr><td>qOut</td><td>LiquidFlowOutput</td><td>m3/s</td><td>Delivered flow</td></tr>
</table>
<p>If you leave opening unconnected, enter 1 for it under Inputs.</p>
<p>If you connect port, set suction to true.</p>
<h4>Equations</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Name</th><th>Equation</th></tr>
<tr><td>limits</td><td>command = min(max(u, uMin), uMax)</td></tr>
<tr><td>flow</td><td>qOut = k*max(command - u0, 0)*min(max(opening, 0), 1)*wet</td></tr>
<tr><td>intake</td><td>0 = if suction then port.q - qOut else port.h</td></tr>
<tr><td>where</td><td>wet = if suction then min(max(port.h - z, 0)/hDry, 1) else 1</td></tr>
</table>
</html>"));
end Pump;
