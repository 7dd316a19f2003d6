within Hierarchical.Interfaces;
connector HeatPort "Thermal contact"
  Real T(quantity = "ThermodynamicTemperature", unit = "K") "Temperature";
  flow Real Q_flow(quantity = "Power", unit = "W") "Heat flow into the component";
end HeatPort;
