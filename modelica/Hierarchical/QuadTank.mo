within Hierarchical;
model QuadTank "Four coupled tanks fed by two pumps"
  parameter Real v1(quantity = "ElectricPotential", unit = "V") = 3 "Voltage of pump a";
  parameter Real v2(quantity = "ElectricPotential", unit = "V") = 3 "Voltage of pump b";
  parameter Real k1(unit = "m3/(V.s)") = 3.33e-6 "Gain of pump a";
  parameter Real k2(unit = "m3/(V.s)") = 3.35e-6 "Gain of pump b";
  parameter Real gamma1(unit = "1", min = 0, max = 1) = 0.7 "Share of pump a that goes to tank 1";
  parameter Real gamma2(unit = "1", min = 0, max = 1) = 0.6 "Share of pump b that goes to tank 2";
  parameter Real h1_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.124
    "Level at the start";
  parameter Real h2_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.127
    "Level at the start";
  parameter Real h3_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.018
    "Level at the start";
  parameter Real h4_0(quantity = "Length", unit = "m", displayUnit = "cm") = 0.014
    "Level at the start";

  Hierarchical.Components.Pump pumpA(k = k1, u = v1, opening = 1);
  Hierarchical.Components.Pump pumpB(k = k2, u = v2, opening = 1);
  Hierarchical.Components.Splitter splitA(gamma = gamma1);
  Hierarchical.Components.Splitter splitB(gamma = gamma2);
  Hierarchical.Components.Reservoir tank1(A = 0.0028, h_start = h1_0, nIn = 2);
  Hierarchical.Components.Reservoir tank2(A = 0.0032, h_start = h2_0, nIn = 2);
  Hierarchical.Components.Reservoir tank3(A = 0.0028, h_start = h3_0, nIn = 1);
  Hierarchical.Components.Reservoir tank4(A = 0.0032, h_start = h4_0, nIn = 1);
  Hierarchical.Components.Outlet hole1(area = 7.1e-6, opening = 1);
  Hierarchical.Components.Outlet hole2(area = 5.7e-6, opening = 1);
  Hierarchical.Components.Outlet hole3(area = 7.1e-6, opening = 1);
  Hierarchical.Components.Outlet hole4(area = 5.7e-6, opening = 1);

  output Real h1(quantity = "Length", unit = "m", displayUnit = "cm") = tank1.h "Level";
  output Real h2(quantity = "Length", unit = "m", displayUnit = "cm") = tank2.h "Level";
  output Real h3(quantity = "Length", unit = "m", displayUnit = "cm") = tank3.h "Level";
  output Real h4(quantity = "Length", unit = "m", displayUnit = "cm") = tank4.h "Level";

equation
  connect(pumpA.qOut, splitA.qIn);
  connect(splitA.qOutA, tank1.qIn[1]);
  connect(splitA.qOutB, tank4.qIn[1]);
  connect(pumpB.qOut, splitB.qIn);
  connect(splitB.qOutA, tank2.qIn[1]);
  connect(splitB.qOutB, tank3.qIn[1]);
  connect(tank1.port, hole1.port);
  connect(tank2.port, hole2.port);
  connect(tank3.port, hole3.port);
  connect(tank4.port, hole4.port);
  connect(hole3.qOut, tank1.qIn[2]);
  connect(hole4.qOut, tank2.qIn[2]);

  annotation (
    experiment(StartTime = 0, StopTime = 600, Interval = 1, Tolerance = 1e-10));
end QuadTank;
