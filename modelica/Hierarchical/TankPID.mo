within Hierarchical;
model TankPID "One tank whose level a PID controller holds"
  parameter Real ref(quantity = "Length", unit = "m") = 0.25 "Set point of the level";
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s") = 0.15 "Flow before the step";
  parameter Real A(quantity = "Area", unit = "m2") = 1 "Cross-section";
  parameter Real K(unit = "m2/s") = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s") = 10 "Integral time";
  parameter Real Td(quantity = "Time", unit = "s") = 5 "Derivative time";
  parameter Real maxFlow(quantity = "VolumeFlowRate", unit = "m3/s") = 0.5
    "Greatest flow through the valve";

  Hierarchical.Components.LiquidSource source(q0 = q0);
  Hierarchical.Components.Tank tank(A = A, maxFlow = maxFlow);
  Hierarchical.Controllers.PIDController control(ref = ref, K = K, T = T, Td = Td);

  output Real h(quantity = "Length", unit = "m") = tank.h "Level";
  output Real qIn(quantity = "VolumeFlowRate", unit = "m3/s") = tank.qIn "Inflow";
  output Real qOut(quantity = "VolumeFlowRate", unit = "m3/s") = tank.qOut "Outflow";

equation
  connect(source.qOut, tank.qIn);
  connect(tank.y, control.y);
  connect(control.u, tank.u);

  annotation (
    experiment(StartTime = 0, StopTime = 350, Interval = 0.5, Tolerance = 1e-10));
end TankPID;
