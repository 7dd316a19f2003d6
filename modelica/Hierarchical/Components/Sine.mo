within Hierarchical.Components;
model Sine "Sine wave"
  extends Hierarchical.Components.BaseSignal;
  parameter Real amplitude = 1 "Amplitude";
  parameter Real period(quantity = "Time", unit = "s", min = 0) "Period";
  parameter Real phase(quantity = "Angle", unit = "rad", displayUnit = "deg") = 0
    "Phase at the start";

protected
  constant Real pi = 3.141592653589793;

equation
  y = offset + (
    if time < startTime then 0 else amplitude*sin(2*pi*(time - startTime)/period + phase));
end Sine;
