within Hierarchical.Interfaces;
connector SignalOutput = output Real
  "Plain signal, going out";
