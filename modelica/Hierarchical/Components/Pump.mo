within Hierarchical.Components;
model Pump "Pump whose flow follows a limited command"
  parameter Real k(min = 0) = 1 "Flow in m3/s for a command of 1";
  parameter Real uMin(min = 0) = 0 "Least command"
    annotation (Dialog(group = "Limits"));
  parameter Real uMax = 1e60 "Greatest command"
    annotation (Dialog(group = "Limits"));
  parameter Real z(quantity = "Length", unit = "m", min = 0) = 0 "Height of the intake"
    annotation (Dialog(group = "Intake"));
  parameter Real hDry(quantity = "Length", unit = "m", min = 0) = 0.001
    "Depth over the intake below which the flow fades"
    annotation (Dialog(group = "Intake"));
  parameter Boolean suction = false "Whether port is connected";

  Hierarchical.Interfaces.SignalInput u "Command";
  Hierarchical.Interfaces.SignalInput opening(unit = "1") "Valve, from 0 (shut) to 1 (open)";
  Hierarchical.Interfaces.LiquidPort port "The vessel it draws from";
  Hierarchical.Interfaces.LiquidFlowOutput qOut "Delivered flow";

  Real command "Command within its limits";

equation
  command = max(uMin, min(uMax, u));
  if suction then
    qOut = max(0, min(1, opening))*k*command*max(0, min(1, (port.h - z)/hDry));
    port.q = qOut;
  else
    qOut = max(0, min(1, opening))*k*command;
    port.h = 0;
  end if;
end Pump;
