within Hierarchical.Interfaces;
connector ActSignalInput = input Real(quantity = "VolumeFlowRate", unit = "m3/s")
  "Flow demanded of an actuator, coming in";
