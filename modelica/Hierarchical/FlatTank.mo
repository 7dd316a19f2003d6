within Hierarchical;
model FlatTank "One tank whose level a PI controller holds, written as bare equations"
  parameter Real ref(quantity = "Length", unit = "m") = 0.25 "Set point of the level";
  parameter Real q0(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.15
    "Inflow before it triples";
  parameter Real A(quantity = "Area", unit = "m2", min = 1e-9) = 1 "Cross-section";
  parameter Real K(unit = "m2/s") = 0.1 "Gain";
  parameter Real T(quantity = "Time", unit = "s", min = 1e-9) = 10 "Integral time";
  parameter Real maxFlow(quantity = "VolumeFlowRate", unit = "m3/s", min = 0) = 0.5
    "Greatest flow through the valve";

  output Real h(quantity = "Length", unit = "m", start = 0, fixed = true) "Level";
  output Real qIn(quantity = "VolumeFlowRate", unit = "m3/s") "Inflow";
  output Real qOut(quantity = "VolumeFlowRate", unit = "m3/s") "Outflow";
  Real qValve(quantity = "VolumeFlowRate", unit = "m3/s") "Flow that the valve is set to";
  Real u(quantity = "VolumeFlowRate", unit = "m3/s") "Demanded net inflow";
  Real e(quantity = "Length", unit = "m") "Control error";
  Real x(quantity = "Length", unit = "m", start = 0, fixed = true) "Integral part";

equation
  A*der(h) = qIn - qOut "balance";
  qIn = if time > 150 then 3*q0 else q0 "source";
  e = ref - h "error";
  der(x) = e/T "integrator";
  u = K*(e + x) "law";
  qValve = if -u > maxFlow then maxFlow elseif u > 0 then 0 else -u "valve";
  qOut = if h > 0 or qValve < qIn then qValve else qIn "outflow";

  annotation (
    experiment(StartTime = 0, StopTime = 350, Interval = 0.5, Tolerance = 1e-10));
end FlatTank;
