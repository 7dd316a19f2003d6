within Hierarchical.Components;
model SampledVolume "Volume that integrates a mass flow by the trapezoidal rule, at each tick from time 0"
  parameter Real dt(quantity = "Time", unit = "s", min = 0) "Sample time";
  parameter Real rho(quantity = "Density", unit = "kg/m3", min = 0) = 1000 "Density";
  parameter Real V_start(quantity = "Volume", unit = "m3") = 0 "Volume before the first tick"
    annotation (Dialog(group = "Initialization"));

  Hierarchical.Interfaces.SignalInput mDot(quantity = "MassFlowRate", unit = "kg/s") "Mass flow in";
  Hierarchical.Interfaces.SignalOutput y(quantity = "Volume", unit = "m3") "Measured volume";

  Real V(quantity = "Volume", unit = "m3", start = V_start, fixed = true) "Volume";

equation
  when sample(0, dt) then
    V = pre(V) + dt*(pre(mDot) + mDot)/(2*rho) "Trapezoidal rule";
  end when;
  y = V;
end SampledVolume;
