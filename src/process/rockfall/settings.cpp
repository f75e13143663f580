#include "process/rockfall/settings.hpp"

#include "core/strings.hpp"
#include "process/rockfall/shape.hpp"

namespace colluvia::rockfall {

void BlockSettings::declare(Parameters& p) {
  constexpr unsigned varied = uncertain | per_feature;
  p.add("shape", shape, "The block's form, or a scan as STL, OBJ or a list of points")
      .named(shape_names)
      .otherwise("\"eota\", a cube with bevelled edges");
  p.add("axes", axes, "Proportions of length, width and height")
      .within(0.01, 100)
      .of_length(3)
      .otherwise("the shape's own");
  p.add("density", density, "Density of the rock")
      .in(Unit::density)
      .within(100, 25000)
      .accepts(varied)
      .otherwise("2700");
  p.add("volume", volume, "Size by volume; give one of volume, mass and length")
      .in(Unit::volume)
      .within(1e-6, 1e5)
      .accepts(varied);
  p.add("mass", mass, "Size by mass").in(Unit::mass).within(1e-3, 3e8).accepts(varied);
  p.add("length", length, "Size by the first axis; a sphere's diameter")
      .in(Unit::length)
      .within(0.01, 50)
      .accepts(varied);
  p.add("width", width, "The second axis, with length")
      .in(Unit::length)
      .within(0.01, 50)
      .accepts(varied)
      .otherwise("from axes");
  p.add("height", height, "The third axis, with length")
      .in(Unit::length)
      .within(0.01, 50)
      .accepts(varied)
      .otherwise("from axes");
  p.add("parts", parts, "Piston: the fragments that it can break into").within(1, most_parts).otherwise("1");
  p.add("bond_strength", bond_strength, "Piston: the force per area that parts two of them")
      .in(Unit::pressure)
      .within(1, 1e10)
      .accepts(varied)
      .otherwise("2 MPa");
}

void SourceSettings::declare(Parameters& p) {
  p.add("name", name, "A label for the report");
  p.add("at", at, "Release from points. A third coordinate is the elevation of the block's centre")
      .accepts(as_points);
  p.add("radius", radius, "Spreads the blocks evenly over a disc around each point")
      .in(Unit::length)
      .within(0, 1e5);
  p.add("line", line, "Release along lines, by their length on the ground").accepts(as_lines);
  p.add("area", area, "Release from polygons, or from the cells of a raster that hold more than 0")
      .accepts(as_area);
  p.add("box", box, "Release from a rectangle").accepts(as_box);
  declare_offset(p);
  p.add("min_slope", min_slope,
        "Release from all slopes at least this steep, or from those in the area or box")
      .in(Unit::angle)
      .within(0, 90);
  p.add("count", count, "Blocks from this source in all")
      .within(1, most_blocks)
      .otherwise("1000 from points");
  p.add("per_cell", per_cell, "Blocks per cell's worth of true surface area, or of a line's length")
      .within(1e-3, 1e7)
      .otherwise("20 from lines and areas");
  p.add("drop", drop, "Height from which blocks fall to the ground")
      .in(Unit::length)
      .within(0, 5000)
      .accepts(uncertain | per_feature)
      .otherwise("0");
  p.add("velocity", velocity, "Initial velocity: east, north, up")
      .in(Unit::speed)
      .within(-200, 200)
      .of_length(3);
  p.add("spin", spin, "Initial rate of turning about east, north and up, in rad/s")
      .within(-200, 200)
      .of_length(3);
  p.choose("orientation", orientation, {"random", "flat"},
           "Piston: flat lays the block on the ground's plane, its length down the slope");
  block.declare(p.section("block", "This source's own block: the keys of [block], which it overrides"));
}

void ModelSettings::declare(Parameters& p) {
  p.choose("contact", contact, {"bounce", "piston"},
           "How blocks meet the ground: one impulse, or a rigid body on ground that yields");
  p.add("drag_coefficient", drag_coefficient, "Air drag on the block's mean section; 0 turns it off")
      .within(0, 5);
  p.add("air_density", air_density, "Density of the air").in(Unit::density).within(0, 10);
  p.add("pistons", pistons,
        "Piston: how many across the block's diameter; twice as many cost about four times the time")
      .within(4, 128);
  p.add("step", step, "Piston: scales the time step in contact; halve it to check a result").within(0.01, 1);
}

void OutputSettings::declare(Parameters& p) {
  p.add("percentiles", percentiles,
        "Percentile maps of energy and height, with 95 always among them; or those of an ensemble")
      .within(1, 99.9);
  p.add("intensity_classes", intensity_classes, "Rising energies that part the classes of intensity.tif")
      .in(Unit::energy)
      .within(1, 1e12);
  p.add("trajectories", trajectories, "The sample of blocks for trajectories.gpkg and impacts.csv")
      .within(0, 10000);
  p.add("variants", variants,
        "Also run the same blocks without the forest and the barriers, and report what each changes");
}

void Settings::declare(Parameters& p) {
  ground.declare(p.section("ground", "What the blocks move over"));
  block.declare(p.section("block", "The blocks. An uncertain value is drawn anew for each"));
  p.list("source", sources, "Where blocks start: one of at, line, area, box and min_slope").require();
  forest.declare(p.section("forest", "Trees, from a list or drawn at random"));
  p.list("barrier", barriers, "Nets, dams and counting screens");
  model.declare(p.section("model", "The contact model and its numerics"));
  output.declare(p.section("output", "What is written"));
}

}  // namespace colluvia::rockfall
