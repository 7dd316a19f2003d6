within Hierarchical;
model TankPID_pi "The same tank without the derivative part"
  parameter Real ref(quantity = "Length", unit = "m") = 0.25 "Set point of the level";
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s") = 0.15 "Flow before the step";
  parameter Real A(quantity = "Area", unit = "m2") = 1 "Cross-section";
  parameter Real K(unit = "m2/s") = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s") = 10 "Integral time";
  parameter Real Td = 5;
  parameter Real maxFlow(quantity = "VolumeFlowRate", unit = "m3/s") = 0.5
    "Greatest flow through the valve";

  Hierarchical.Components.LiquidSource source(q0 = q0);
  Hierarchical.Components.Tank tank(A = A, maxFlow = maxFlow);
  Hierarchical.Controllers.PIController control(ref = ref, K = K, T = T);

  output Real h(quantity = "Length", unit = "m") = tank.h "Level";
  output Real qIn(quantity = "VolumeFlowRate", unit = "m3/s") = tank.qIn "Inflow";
  output Real qOut(quantity = "VolumeFlowRate", unit = "m3/s") = tank.qOut "Outflow";

equation
  connect(source.qOut, tank.qIn);
  connect(tank.y, control.y);
  connect(control.u, tank.u);

  annotation (
    experiment(StartTime = 0, StopTime = 350, Interval = 0.5, Tolerance = 1e-10));
end TankPID_pi;
