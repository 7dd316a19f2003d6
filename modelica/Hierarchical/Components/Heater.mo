within Hierarchical.Components;
model Heater "Heater whose power follows a command. A negative power cools"
  parameter Real power(quantity = "Power", unit = "W") "Heat flow for a command of 1";

  Hierarchical.Interfaces.SignalInput u(unit = "1") "Command";
  Hierarchical.Interfaces.HeatPort port "What it heats";

equation
  port.Q_flow = -power*u;
end Heater;
