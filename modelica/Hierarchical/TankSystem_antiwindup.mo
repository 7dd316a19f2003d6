within Hierarchical;
model TankSystem_antiwindup "Three tanks in series, with controllers that do not wind up"
  parameter Real ref1(quantity = "Length", unit = "m") = 0.2 "Set point of tank 1";
  parameter Real ref2(quantity = "Length", unit = "m") = 0.4 "Set point of tank 2";
  parameter Real ref3(quantity = "Length", unit = "m") = 0.2 "Set point of tank 3";
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s") = 0.15 "Flow before the step";
  parameter Real K(unit = "m2/s") = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s") = 10 "Integral time";

  Hierarchical.Components.LiquidSource source(q0 = q0);
  Hierarchical.Components.Tank tank1;
  Hierarchical.Components.Tank tank2;
  Hierarchical.Components.Tank tank3;
  Hierarchical.Controllers.PIController control1(ref = ref1, antiWindup = true, K = K, T = T);
  Hierarchical.Controllers.PIController control2(ref = ref2, antiWindup = true, K = K, T = T);
  Hierarchical.Controllers.PIController control3(ref = ref3, antiWindup = true, K = K, T = T);

  output Real h1(quantity = "Length", unit = "m") = tank1.h "Level";
  output Real h2(quantity = "Length", unit = "m") = tank2.h "Level";
  output Real h3(quantity = "Length", unit = "m") = tank3.h "Level";

equation
  connect(source.qOut, tank1.qIn);
  connect(tank1.qOut, tank2.qIn);
  connect(tank1.y, control1.y);
  connect(tank2.qOut, tank3.qIn);
  connect(tank2.y, control2.y);
  connect(tank3.y, control3.y);
  connect(control1.u, tank1.u);
  connect(control2.u, tank2.u);
  connect(control3.u, tank3.u);

  annotation (
    experiment(StartTime = 0, StopTime = 1000, Interval = 1, Tolerance = 1e-10));
end TankSystem_antiwindup;
