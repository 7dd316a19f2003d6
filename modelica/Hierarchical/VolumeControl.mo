within Hierarchical;
model VolumeControl "Sampled proportional control of a volume"
  parameter Real ref(quantity = "Volume", unit = "m3") = 80 "Set point";
  parameter Real Kp = 1000 "Gain";
  parameter Real rho(quantity = "Density", unit = "kg/m3") = 1000 "Density";
  parameter Real dt(quantity = "Time", unit = "s") = 0.04 "Sample time";

  Hierarchical.Controllers.SampledPController control(ref = ref, Kp = Kp, dt = dt);
  Hierarchical.Components.SampledVolume volume(dt = dt, rho = rho);

  output Real V(quantity = "Volume", unit = "m3") = volume.V "Volume";
  output Real mDot(quantity = "MassFlowRate", unit = "kg/s") = volume.mDot "Mass flow in";
  output Real e(quantity = "Volume", unit = "m3") = control.e "Control error at the last tick";

equation
  connect(control.u, volume.mDot);
  connect(volume.y, control.y);

  annotation (
    experiment(StartTime = 0, StopTime = 10, Interval = 0.04, Tolerance = 1e-10));
end VolumeControl;
