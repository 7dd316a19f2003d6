within Hierarchical.Controllers;
model IndustrialPID "PID controller for any signals, with limits, bias and feedforward"
  parameter Real K "Gain";
  parameter Real T(quantity = "Time", unit = "s", min = 0) = 1e60
    "Integral time; without one, there is no integral";
  parameter Real Td(quantity = "Time", unit = "s", min = 0) = 0 "Derivative time";
  parameter Real N(unit = "1", min = 0) = 10 "Ratio of Td to the time constant of its filter";
  parameter Real bias = 0 "Command at zero error";
  parameter Real uMin = -1e60 "Least command"
    annotation (Dialog(group = "Limits"));
  parameter Real uMax = 1e60 "Greatest command"
    annotation (Dialog(group = "Limits"));
  parameter Boolean antiWindup = true "Keep the integrator from winding up"
    annotation (Dialog(group = "Limits"));

  Hierarchical.Interfaces.SignalInput setpoint "Set point";
  Hierarchical.Interfaces.SignalInput y "Measurement";
  Hierarchical.Interfaces.SignalInput feedforward "Added to the command";
  Hierarchical.Interfaces.SignalOutput u "Command";

  Real e "Control error";
  Real integral(start = 0, fixed = true) "Integral part of the command";
  Real filtered "Filtered measurement";
  Real demand "Command before the limits";

initial equation
  filtered = y;

equation
  e = setpoint - y;
  der(integral) = (K*e - (if antiWindup then demand - u else 0))/T;
  der(filtered) = if Td > 0 then N*(y - filtered)/Td else 0;
  demand = bias + feedforward + K*e + integral - K*Td*der(filtered);
  u = max(uMin, min(uMax, demand));
end IndustrialPID;
