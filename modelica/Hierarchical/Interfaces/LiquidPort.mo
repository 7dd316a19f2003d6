within Hierarchical.Interfaces;
connector LiquidPort "Opening below the surface, through which liquid passes either way"
  Real h(quantity = "Length", unit = "m") "Level of the liquid above the floor";
  flow Real q(quantity = "VolumeFlowRate", unit = "m3/s") "Flow into the component";
end LiquidPort;
