within Hierarchical.Components;
model ThermalTank "Well-mixed tank of constant mass that stores heat"
  extends Hierarchical.Components.BaseThermalTank;

equation
  der(T) = rate;

  annotation (
    defaultComponentName = "thermalTank",
    Icon(
      coordinateSystem(extent = {{-100, -100}, {100, 100}}, initialScale = 0.2),
      graphics = {
        Text(extent = {{-150, 98}, {150, 138}}, textString = "%name", textColor = {50, 60, 72})}),
    Documentation(info = "<html>
<h4>Ports</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Port</th><th>Type</th><th>Unit</th><th>Description</th></tr>
<tr><td>port</td><td>HeatPort</td><td></td>
<td>For conductors, heaters and inlet valves</td></tr>
<tr><td>y</td><td>SignalOutput</td><td>K</td><td>Measured temperature</td></tr>
</table>
<h4>Equations</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Name</th><th>Equation</th></tr>
<tr><td>heat</td><td>m*cp*rate = port.Q_flow</td></tr>
<tr><td>contact</td><td>port.T = T</td></tr>
<tr><td>sensor</td><td>y = T</td></tr>
<tr><td>balance</td><td>der(T) = rate</td></tr>
</table>
</html>"));
end ThermalTank;
