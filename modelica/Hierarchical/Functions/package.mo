within Hierarchical;
package Functions "Functions that the components share"
  annotation (
    Icon(graphics = {
      Rectangle(extent = {{-100, -100}, {100, 100}}, radius = 25, lineColor = {160, 168, 178},
        fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid),
      Ellipse(extent = {{-70, -70}, {70, 70}}, lineColor = {50, 60, 72}, lineThickness = 0.5,
        fillColor = {255, 255, 255}, fillPattern = FillPattern.Solid),
      Text(extent = {{-49, -49}, {49, 49}}, textString = "f", textColor = {50, 60, 72})}),
    Documentation(info = "<html>
<p>See the <a href='modelica://Hierarchical.UsersGuide'>user's guide</a>.</p>
</html>"));
end Functions;
