within Hierarchical;
model Reservoirs "Four tanks that can overflow, under two crossed PI loops"
  parameter Real gamma1(unit = "1", min = 0, max = 1) = 0 "Share of pump a that goes to tank 1";
  parameter Real gamma2(unit = "1", min = 0, max = 1) = 0 "Share of pump b that goes to tank 2";
  parameter Real ref1(quantity = "Length", unit = "m") = 0.27432 "Set point of tank 1";
  parameter Real ref2(quantity = "Length", unit = "m") = 0.18288 "Set point of tank 2";
  parameter Real K(unit = "1/m") = 20 "Gain";
  parameter Real T(quantity = "Time", unit = "s") = 200
    "Integral time; without one, there is no integral";
  parameter Real hole(quantity = "Area", unit = "m2") = 3.141592653589793*0.0075^2
    "Area of each hole";

  Hierarchical.Components.Pump pumpA(k = 5*hole, uMin = 0.001, uMax = 1, opening = 1);
  Hierarchical.Components.Pump pumpB(k = 5*hole, uMin = 0.001, uMax = 1, opening = 1);
  Hierarchical.Components.Splitter splitA(gamma = gamma1);
  Hierarchical.Components.Splitter splitB(gamma = gamma2);
  Hierarchical.Parts.Reservoirs.DrainedTank tank1(hole = hole);
  Hierarchical.Parts.Reservoirs.DrainedTank tank2(hole = hole);
  Hierarchical.Parts.Reservoirs.DrainedTank tank3(hole = hole, qUpper = 0);
  Hierarchical.Parts.Reservoirs.DrainedTank tank4(hole = hole, qUpper = 0);
  Hierarchical.Controllers.IndustrialPID control1(K = K, T = T, setpoint = ref1, feedforward = 0);
  Hierarchical.Controllers.IndustrialPID control2(K = K, T = T, setpoint = ref2, feedforward = 0);

  output Real h1(quantity = "Length", unit = "m") = tank1.y;
  output Real h2(quantity = "Length", unit = "m") = tank2.y;
  output Real h3(quantity = "Length", unit = "m") = tank3.y;
  output Real h4(quantity = "Length", unit = "m") = tank4.y;

equation
  connect(pumpA.qOut, splitA.qIn);
  connect(splitA.qOutA, tank1.qPump);
  connect(splitA.qOutB, tank4.qPump);
  connect(pumpB.qOut, splitB.qIn);
  connect(splitB.qOutA, tank2.qPump);
  connect(splitB.qOutB, tank3.qPump);
  connect(tank3.qOut, tank1.qUpper);
  connect(tank4.qOut, tank2.qUpper);
  connect(tank1.y, control1.y);
  connect(control1.u, pumpB.u);
  connect(tank2.y, control2.y);
  connect(control2.u, pumpA.u);

  annotation (
    experiment(StartTime = 0, StopTime = 1200, Interval = 1, Tolerance = 1e-10));
end Reservoirs;
