within Hierarchical;
package Controllers "Continuous, two-point and sampled controllers"
end Controllers;
