within Hierarchical;
model QuadTank_nonminimum "Four coupled tanks, with most of each pump's flow going to the upper tanks"
  parameter Real v1(quantity = "ElectricPotential", unit = "V") = 3.15 "Voltage of pump a";
  parameter Real v2(quantity = "ElectricPotential", unit = "V") = 3.15 "Voltage of pump b";
  parameter Real k1(unit = "m3/(V.s)") = 3.14e-6 "Gain of pump a";
  parameter Real k2(unit = "m3/(V.s)") = 3.29e-6 "Gain of pump b";
  parameter Real gamma1(unit = "1", min = 0, max = 1) = 0.43 "Share of pump a that goes to tank 1";
  parameter Real gamma2(unit = "1", min = 0, max = 1) = 0.34 "Share of pump b that goes to tank 2";
  parameter Real h1_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.124
    "Level at the start";
  parameter Real h2_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.127
    "Level at the start";
  parameter Real h3_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.018
    "Level at the start";
  parameter Real h4_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.014
    "Level at the start";

  Hierarchical.Components.Pump pumpA(k = k1, u = v1, opening = 1)
    annotation (Placement(transformation(origin = {-180, 170}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Pump pumpB(k = k2, u = v2, opening = 1)
    annotation (Placement(transformation(origin = {-180, 20}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Splitter splitA(gamma = gamma1)
    annotation (Placement(transformation(origin = {-100, 170}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Splitter splitB(gamma = gamma2)
    annotation (Placement(transformation(origin = {-100, 20}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir tank1(A = 0.0028, h_start = h1_0, nIn = 2)
    annotation (Placement(transformation(origin = {110, -140}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir tank2(A = 0.0032, h_start = h2_0, nIn = 2)
    annotation (Placement(transformation(origin = {110, -20}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir tank3(A = 0.0028, h_start = h3_0, nIn = 1)
    annotation (Placement(transformation(origin = {-20, -60}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Reservoir tank4(A = 0.0032, h_start = h4_0, nIn = 1)
    annotation (Placement(transformation(origin = {-20, 90}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet hole1(area = 7.1e-6, opening = 1)
    annotation (Placement(transformation(origin = {180, -180}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet hole2(area = 5.7e-6, opening = 1)
    annotation (Placement(transformation(origin = {180, -60}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet hole3(area = 7.1e-6, opening = 1)
    annotation (Placement(transformation(origin = {50, -100}, extent = {{-20, -20}, {20, 20}})));
  Hierarchical.Components.Outlet hole4(area = 5.7e-6, opening = 1)
    annotation (Placement(transformation(origin = {50, 50}, extent = {{-20, -20}, {20, 20}})));

  output Real h1(quantity = "Length", unit = "m", displayUnit = "cm") = tank1.h "Level";
  output Real h2(quantity = "Length", unit = "m", displayUnit = "cm") = tank2.h "Level";
  output Real h3(quantity = "Length", unit = "m", displayUnit = "cm") = tank3.h "Level";
  output Real h4(quantity = "Length", unit = "m", displayUnit = "cm") = tank4.h "Level";

equation
  connect(pumpA.qOut, splitA.qIn)
    annotation (Line(points = {{-160, 170}, {-120, 170}}, color = {0, 114, 178}, thickness = 1.5));
  connect(splitA.qOutA, tank1.qIn[1])
    annotation (Line(points = {{-80, 170}, {10, 170}, {10, -50}, {100, -50}, {100, -120}},
      color = {0, 114, 178}, thickness = 1.5));
  connect(splitA.qOutB, tank4.qIn[1])
    annotation (Line(points = {{-100, 150}, {-100, 140}, {-30, 140}, {-30, 110}},
      color = {0, 114, 178}, thickness = 1.5));
  connect(pumpB.qOut, splitB.qIn)
    annotation (Line(points = {{-160, 20}, {-120, 20}}, color = {0, 114, 178}, thickness = 1.5));
  connect(splitB.qOutA, tank2.qIn[1])
    annotation (Line(points = {{-80, 20}, {100, 20}, {100, 0}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(splitB.qOutB, tank3.qIn[1])
    annotation (Line(points = {{-100, 0}, {-100, -10}, {-30, -10}, {-30, -40}},
      color = {0, 114, 178}, thickness = 1.5));
  connect(tank1.port, hole1.port)
    annotation (Line(points = {{110, -160}, {110, -180}, {160, -180}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(tank2.port, hole2.port)
    annotation (Line(points = {{110, -40}, {110, -60}, {160, -60}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(tank3.port, hole3.port)
    annotation (Line(points = {{-20, -80}, {-20, -100}, {30, -100}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(tank4.port, hole4.port)
    annotation (Line(points = {{-20, 70}, {-20, 50}, {30, 50}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(hole3.qOut, tank1.qIn[2])
    annotation (Line(points = {{70, -100}, {100, -100}, {100, -120}}, color = {0, 114, 178},
      thickness = 1.5));
  connect(hole4.qOut, tank2.qIn[2])
    annotation (Line(points = {{70, 50}, {100, 50}, {100, 0}}, color = {0, 114, 178},
      thickness = 1.5));

  annotation (
    preferredView = "diagram",
    experiment(StartTime = 0, StopTime = 600, Interval = 1, Tolerance = 1e-10),
    Icon(graphics = {
      Ellipse(extent = {{-100, -100}, {100, 100}}, lineColor = {0, 114, 178}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-36, 60}, {64, 0}, {-36, -60}}, lineColor = {0, 114, 178},
        fillColor = {0, 114, 178}, fillPattern = FillPattern.Solid)}),
    Diagram(coordinateSystem(extent = {{-220, -210}, {220, 220}}, grid = {10, 10})),
    Documentation(info = "<html>
<h4>Components</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Class</th><th>Instances</th></tr>
<tr><td>Pump</td><td>pumpA, pumpB</td></tr>
<tr><td>Splitter</td><td>splitA, splitB</td></tr>
<tr><td>Reservoir</td><td>tank1, tank2, tank3, tank4</td></tr>
<tr><td>Outlet</td><td>hole1, hole2, hole3, hole4</td></tr>
</table>
<h4>Outputs</h4>
<table border='1' cellspacing='0' cellpadding='3'>
<tr><th>Output</th><th>Value</th><th>Unit</th><th>Description</th></tr>
<tr><td>h1</td><td>tank1.h</td><td>m</td><td>Level</td></tr>
<tr><td>h2</td><td>tank2.h</td><td>m</td><td>Level</td></tr>
<tr><td>h3</td><td>tank3.h</td><td>m</td><td>Level</td></tr>
<tr><td>h4</td><td>tank4.h</td><td>m</td><td>Level</td></tr>
</table>
</html>"));
end QuadTank_nonminimum;
