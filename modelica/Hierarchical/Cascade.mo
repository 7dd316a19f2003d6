within Hierarchical;
model Cascade "Basins of growing size, each draining into the next"
  parameter Real feed(quantity = "VolumeFlowRate", unit = "m3/s", displayUnit = "l/s") = 0.006
    "Flow before the step";

  Hierarchical.Components.LiquidSource source(q0 = feed, stepTime = 600, stepFactor = 2)
    annotation (Placement(transformation(origin = {-330, 200}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir basin1(A = 0.5, height = 0.6, nIn = 1)
    annotation (Placement(transformation(origin = {-270, 160}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet drain1(area = 0.004, opening = 1)
    annotation (Placement(transformation(origin = {-200, 120}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir basin2(A = 1, height = 0.6, nIn = 1)
    annotation (Placement(transformation(origin = {-140, 80}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet drain2(area = 0.004, opening = 1)
    annotation (Placement(transformation(origin = {-70, 40}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir basin3(A = 1.5, height = 0.6, nIn = 1)
    annotation (Placement(transformation(origin = {-10, 0}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet drain3(area = 0.004, opening = 1)
    annotation (Placement(transformation(origin = {60, -40}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir basin4(A = 2, height = 0.6, nIn = 1)
    annotation (Placement(transformation(origin = {120, -80}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet drain4(area = 0.004, opening = 1)
    annotation (Placement(transformation(origin = {190, -120}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir basin5(A = 2.5, height = 0.6, nIn = 1)
    annotation (Placement(transformation(origin = {250, -160}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet drain5(area = 0.004, opening = 1)
    annotation (Placement(transformation(origin = {320, -200}, extent = {{-20, -20}, {20, 20}})));

  output Real h1(quantity = "Length", unit = "m") = basin1.h "Level";
  output Real h2(quantity = "Length", unit = "m") = basin2.h "Level";
  output Real h3(quantity = "Length", unit = "m") = basin3.h "Level";
  output Real h4(quantity = "Length", unit = "m") = basin4.h "Level";
  output Real h5(quantity = "Length", unit = "m") = basin5.h "Level";

equation
  connect(source.qOut, basin1.qIn[1])
    annotation (Line(points = {{-310, 200}, {-280, 200}, {-280, 180}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(basin1.port, drain1.port)
    annotation (Line(points = {{-270, 140}, {-270, 120}, {-220, 120}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(drain1.qOut, basin2.qIn[1])
    annotation (Line(points = {{-180, 120}, {-150, 120}, {-150, 100}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(basin2.port, drain2.port)
    annotation (Line(points = {{-140, 60}, {-140, 40}, {-90, 40}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(drain2.qOut, basin3.qIn[1])
    annotation (Line(points = {{-50, 40}, {-20, 40}, {-20, 20}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(basin3.port, drain3.port)
    annotation (Line(points = {{-10, -20}, {-10, -40}, {40, -40}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(drain3.qOut, basin4.qIn[1])
    annotation (Line(points = {{80, -40}, {110, -40}, {110, -60}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(basin4.port, drain4.port)
    annotation (Line(points = {{120, -100}, {120, -120}, {170, -120}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(drain4.qOut, basin5.qIn[1])
    annotation (Line(points = {{210, -120}, {240, -120}, {240, -140}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(basin5.port, drain5.port)
    annotation (Line(points = {{250, -180}, {250, -200}, {300, -200}}, color = {0, 114, 178},
      thickness = 1.5));

  annotation (
    preferredView = "diagram",
    experiment(StartTime = 0, StopTime = 1800, Interval = 2, Tolerance = 1e-10),
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {0, 114, 178}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-36, 60}, {64, 0}, {-36, -60}}, lineColor = {0, 114, 178},
        fillColor = {0, 114, 178}, fillPattern = FillPattern.Solid)}),
    Diagram(coordinateSystem(extent = {{-360, -230}, {360, 240}}, grid = {10, 10})),
    Documentation(info = "<html>
<h4>Components</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Class</th><th>Instances</th></tr>
<tr><td>LiquidSource</td><td>source</td></tr>
<tr><td>Reservoir</td><td>basin1, basin2, basin3, basin4, basin5</td></tr>
<tr><td>Outlet</td><td>drain1, drain2, drain3, drain4, drain5</td></tr>
</table>
<h4>Outputs</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Output</th><th>Value</th><th>Unit</th><th>Description</th></tr>
<tr><td>h1</td><td>basin1.h</td><td>m</td><td>Level</td></tr>
<tr><td>h2</td><td>basin2.h</td><td>m</td><td>Level</td></tr>
<tr><td>h3</td><td>basin3.h</td><td>m</td><td>Level</td></tr>
<tr><td>h4</td><td>basin4.h</td><td>m</td><td>Level</td></tr>
<tr><td>h5</td><td>basin5.h</td><td>m</td><td>Level</td></tr>
</table>
</html>"));
end Cascade;
