within Hierarchical.Interfaces;
connector ActSignalOutput = output Real(quantity = "VolumeFlowRate", unit = "m3/s")
  "Flow demanded of an actuator, going out";
