within Hierarchical.Parts;
package ThermalTanks "Classes that ThermalTanks is built from"
end ThermalTanks;
