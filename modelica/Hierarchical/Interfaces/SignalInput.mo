within Hierarchical.Interfaces;
connector SignalInput = input Real
  "Plain signal, coming in";
