within Hierarchical.Components;
model Sine "Sine wave"
  extends Hierarchical.Components.BaseSignal;
  parameter Real amplitude = 1 "Amplitude";
  parameter Real period(quantity = "Time", unit = "s", min = 0) "Period";
  parameter Real phase(quantity = "Angle", unit = "rad", displayUnit = "deg") = 0
    "Phase at the start";

protected
  constant Real pi = 3.141592653589793;

equation
  y = offset + (
    if time < startTime then 0 else amplitude*sin(2*pi*(time - startTime)/period + phase));

  annotation (
    defaultComponentName = "sine",
    Icon(
      coordinateSystem(extent = {{-100, -100}, {100, 100}}, initialScale = 0.2),
      graphics = {
        Line(points = {{-68, 70}, {-68, -66}, {72, -66}}, color = {160, 168, 178}),
        Line(points = {{-60, 0}, {-55, 12}, {-50, 22}, {-45, 32}, {-40, 39}, {-35, 43}, {-30, 45},
          {-25, 43}, {-20, 39}, {-15, 32}, {-10, 22}, {-5, 12}, {0, 0}, {5, -12}, {10, -22},
          {15, -32}, {20, -39}, {25, -43}, {30, -45}, {35, -43}, {40, -39}, {45, -32}, {50, -23},
          {55, -12}, {60, 0}}, color = {0, 0, 127}, thickness = 0.5),
        Text(extent = {{-150, 108}, {150, 148}}, textString = "%name", textColor = {50, 60, 72})}),
    Documentation(info = "<html>
<h4>Ports</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Port</th><th>Type</th><th>Unit</th><th>Description</th></tr>
<tr><td>y</td><td>SignalOutput</td><td></td><td>The signal</td></tr>
</table>
<h4>Equations</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Name</th><th>Equation</th></tr>
<tr><td>signal</td>
<td>y = if time &gt;= startTime then offset + amplitude*sin(angle) else offset</td></tr>
<tr><td>where</td><td>angle = phase + 2*pi*(time - startTime)/period</td></tr>
</table>
</html>"));
end Sine;
