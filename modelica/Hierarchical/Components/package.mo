within Hierarchical;
package Components "Vessels, pipes, pumps, thermal parts and signals"
  annotation (
    Icon(graphics = {
      Rectangle(extent = {{-100, -100}, {100, 100}}, radius = 25, lineColor = {160, 168, 178},
        fillColor = {240, 243, 247}, fillPattern = FillPattern.Solid),
      Line(points = {{-70, 0}, {70, 0}}, color = {0, 114, 178}, thickness = 0.5),
      Line(points = {{0, 70}, {0, 42}}, color = {0, 0, 127}),
      Line(points = {{0, 42}, {0, 0}}, color = {50, 60, 72}),
      Rectangle(extent = {{-16.8, 33.6}, {16.8, 46.2}}, lineColor = {50, 60, 72},
        fillColor = {50, 60, 72}, fillPattern = FillPattern.Solid),
      Polygon(points = {{-39.2, 25.2}, {39.2, -25.2}, {39.2, 25.2}, {-39.2, -25.2}},
        lineColor = {50, 60, 72}, lineThickness = 0.5, fillColor = {255, 255, 255},
        fillPattern = FillPattern.Solid)}),
    Documentation(info = "<html>
<p>See the <a href='modelica://Hierarchical.UsersGuide'>user's guide</a>.</p>
</html>"));
end Components;
