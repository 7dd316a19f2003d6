within Hierarchical;
package Controllers "Continuous, two-point and sampled controllers"
  annotation (
    Icon(graphics = {
      Rectangle(extent = {{-100, -100}, {100, 100}}, radius = 25, lineColor = {160, 168, 178},
        fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid),
      Rectangle(extent = {{-70, -70}, {70, 70}}, radius = 11.2, lineColor = {0, 0, 127},
        fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid),
      Text(extent = {{-50.4, -25.2}, {50.4, 25.2}}, textString = "PI", textColor = {0, 0, 127})}),
    Documentation(info = "<html>
<p>See the <a href='modelica://Hierarchical.UsersGuide'>user's guide</a>.</p>
</html>"));
end Controllers;
