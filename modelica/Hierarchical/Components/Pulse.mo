within Hierarchical.Components;
model Pulse "Train of rectangular pulses, each at the beginning of its period"
  extends Hierarchical.Components.BaseSignal;
  parameter Real amplitude = 1 "Height of a pulse";
  parameter Real period(quantity = "Time", unit = "s", min = 0) "Time from one pulse to the next";
  parameter Real width(unit = "1", min = 0, max = 1) = 0.5 "Share of the period that a pulse lasts";

protected
  Integer count "Number of the pulses that have begun";

initial equation
  count = max(0, integer((time - startTime)/period) + 1);

equation
  when time >= startTime + pre(count)*period then
    count = pre(count) + 1;
  end when;
  y = offset + (
    if count > 0 and time < startTime + (count - 1 + width)*period then amplitude else 0);
end Pulse;
