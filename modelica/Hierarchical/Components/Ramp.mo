within Hierarchical.Components;
model Ramp "Signal that moves to a new value at a steady rate"
  extends Hierarchical.Components.BaseSignal;
  parameter Real height = 1 "Size of the change";
  parameter Real duration(quantity = "Time", unit = "s", min = 0) "Time that the change takes";

equation
  y = offset + (
    if time < startTime then 0
    elseif time < startTime + duration then height*(time - startTime)/duration
    else height);
end Ramp;
