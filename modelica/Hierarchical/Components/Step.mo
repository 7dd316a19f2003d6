within Hierarchical.Components;
model Step "Signal that steps once"
  extends Hierarchical.Components.BaseSignal;
  parameter Real height = 1 "Size of the step";

equation
  y = offset + (if time < startTime then 0 else height);
end Step;
