within Hierarchical.Controllers;
partial model BaseController "Level controller without its control law"
  parameter Real ref(quantity = "Length", unit = "m") "Set point of the level";
  parameter Boolean antiWindup = false "Keep the integrator from winding up"
    annotation (Dialog(group = "Anti-windup"));
  parameter Real uMin(quantity = "VolumeFlowRate", unit = "m3/s") = -0.5
    "Least demand that has an effect"
    annotation (Dialog(group = "Anti-windup"));
  parameter Real uMax(quantity = "VolumeFlowRate", unit = "m3/s") = 0
    "Greatest demand that has an effect"
    annotation (Dialog(group = "Anti-windup"));

  Hierarchical.Interfaces.ReadSignalInput y "Measured level";
  Hierarchical.Interfaces.ActSignalOutput u "Demanded net inflow";

  Real e(quantity = "Length", unit = "m") "Control error";
  Real excess(quantity = "VolumeFlowRate", unit = "m3/s") "Part of the demand that has no effect";

equation
  e = ref - y;
  excess = if antiWindup then u - max(uMin, min(uMax, u)) else 0;
end BaseController;
