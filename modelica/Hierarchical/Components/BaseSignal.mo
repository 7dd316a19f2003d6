within Hierarchical.Components;
partial model BaseSignal "Signal that rests at an offset until it starts"
  parameter Real offset = 0 "Value before the start";
  parameter Real startTime(quantity = "Time", unit = "s") = 0 "Time of the start";

  Hierarchical.Interfaces.SignalOutput y "The signal";
end BaseSignal;
