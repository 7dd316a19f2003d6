within Hierarchical;
package Interfaces "Connectors"
  annotation (
    Icon(graphics = {
      Rectangle(extent = {{-100, -100}, {100, 100}}, radius = 25, lineColor = {160, 168, 178},
        fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-56, 56}, {56, 0}, {-56, -56}}, lineColor = {0, 114, 178},
        fillColor = {0, 114, 178}, fillPattern = FillPattern.Solid)}),
    Documentation(info = "<html>
<p>See the <a href='modelica://Hierarchical.UsersGuide'>user's guide</a>.</p>
</html>"));
end Interfaces;
