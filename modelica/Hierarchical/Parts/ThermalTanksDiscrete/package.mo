within Hierarchical.Parts;
package ThermalTanksDiscrete "Classes that ThermalTanksDiscrete is built from"
end ThermalTanksDiscrete;
