within Hierarchical;
package Components "Vessels, pipes, pumps, thermal parts and signals"
end Components;
