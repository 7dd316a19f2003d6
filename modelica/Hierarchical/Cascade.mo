within Hierarchical;
model Cascade "Basins of growing size, each draining into the next"
  parameter Real feed(quantity = "VolumeFlowRate", unit = "m3/s", displayUnit = "l/s") = 0.006
    "Flow before the step";

  Hierarchical.Components.LiquidSource source(q0 = feed, stepTime = 600, stepFactor = 2);
  Hierarchical.Components.Reservoir basin1(A = 0.5, height = 0.6, nIn = 1);
  Hierarchical.Components.Outlet drain1(area = 0.004, opening = 1);
  Hierarchical.Components.Reservoir basin2(A = 1, height = 0.6, nIn = 1);
  Hierarchical.Components.Outlet drain2(area = 0.004, opening = 1);
  Hierarchical.Components.Reservoir basin3(A = 1.5, height = 0.6, nIn = 1);
  Hierarchical.Components.Outlet drain3(area = 0.004, opening = 1);
  Hierarchical.Components.Reservoir basin4(A = 2, height = 0.6, nIn = 1);
  Hierarchical.Components.Outlet drain4(area = 0.004, opening = 1);
  Hierarchical.Components.Reservoir basin5(A = 2.5, height = 0.6, nIn = 1);
  Hierarchical.Components.Outlet drain5(area = 0.004, opening = 1);

  output Real h1(quantity = "Length", unit = "m") = basin1.h "Level";
  output Real h2(quantity = "Length", unit = "m") = basin2.h "Level";
  output Real h3(quantity = "Length", unit = "m") = basin3.h "Level";
  output Real h4(quantity = "Length", unit = "m") = basin4.h "Level";
  output Real h5(quantity = "Length", unit = "m") = basin5.h "Level";

equation
  connect(source.qOut, basin1.qIn[1]);
  connect(basin1.port, drain1.port);
  connect(drain1.qOut, basin2.qIn[1]);
  connect(basin2.port, drain2.port);
  connect(drain2.qOut, basin3.qIn[1]);
  connect(basin3.port, drain3.port);
  connect(drain3.qOut, basin4.qIn[1]);
  connect(basin4.port, drain4.port);
  connect(drain4.qOut, basin5.qIn[1]);
  connect(basin5.port, drain5.port);

  annotation (
    experiment(StartTime = 0, StopTime = 1800, Interval = 2, Tolerance = 1e-10));
end Cascade;
