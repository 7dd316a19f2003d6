within Hierarchical;
model VolumeControl "Sampled proportional control of a volume"
  parameter Real ref(quantity = "Volume", unit = "m3") = 80 "Set point";
  parameter Real Kp = 1000 "Gain";
  parameter Real rho(quantity = "Density", unit = "kg/m3") = 1000 "Density";
  parameter Real dt(quantity = "Time", unit = "s") = 0.04 "Sample time";

  Hierarchical.Controllers.SampledPController control(ref = ref, Kp = Kp, dt = dt)
    annotation (Placement(transformation(origin = {30, 0}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.SampledVolume volume(dt = dt, rho = rho)
    annotation (Placement(transformation(origin = {-40, 0}, extent = {{-20, -20}, {20, 20}})));

  output Real V(quantity = "Volume", unit = "m3") = volume.V "Volume";
  output Real mDot(quantity = "MassFlowRate", unit = "kg/s") = volume.mDot "Mass flow in";
  output Real e(quantity = "Volume", unit = "m3") = control.e "Control error at the last tick";

equation
  connect(control.u, volume.mDot)
    annotation (Line(points = {{50, 0}, {60, 0}, {60, -30}, {-70, -30}, {-70, 0}, {-60, 0}},
      color = {0, 0, 127}));
  connect(volume.y, control.y)
    annotation (Line(points = {{-20, 0}, {10, 0}}, color = {0, 0, 127}));

  annotation (
    preferredView = "diagram",
    experiment(StartTime = 0, StopTime = 10, Interval = 0.04, Tolerance = 1e-10),
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {0, 114, 178}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-36, 60}, {64, 0}, {-36, -60}}, lineColor = {0, 114, 178},
        fillColor = {0, 114, 178}, fillPattern = FillPattern.Solid)}),
    Diagram(coordinateSystem(extent = {{-100, -100}, {100, 100}}, grid = {10, 10})),
    Documentation(info = "<html>
<h4>Components</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Class</th><th>Instances</th></tr>
<tr><td>SampledPController</td><td>control</td></tr>
<tr><td>SampledVolume</td><td>volume</td></tr>
</table>
<h4>Outputs</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Output</th><th>Value</th><th>Unit</th><th>Description</th></tr>
<tr><td>V</td><td>volume.V</td><td>m3</td><td>Volume</td></tr>
<tr><td>mDot</td><td>volume.mDot</td><td>kg/s</td><td>Mass flow in</td></tr>
<tr><td>e</td><td>control.e</td><td>m3</td><td>Control error at the last tick</td></tr>
</table>
</html>"));
end VolumeControl;
