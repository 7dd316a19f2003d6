within Hierarchical.Interfaces;
connector SupplyPort "Supply line that valves share"
  Real share(quantity = "MassFlowRate", unit = "kg/s") "Mass flow that a fully open valve receives";
  flow Real opening(unit = "1") "Opening that the component adds to the line";
  Real T(quantity = "ThermodynamicTemperature", unit = "K") "Temperature of the supply";
  flow Real m_flow(quantity = "MassFlowRate", unit = "kg/s") "Mass flow into the component";
end SupplyPort;
