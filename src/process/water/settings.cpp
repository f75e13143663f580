#include "process/water/settings.hpp"

namespace colluvia::water {
namespace {

Parameter& add_lengths(Parameters& p, const char* key, std::vector<double>& member, std::size_t count,
                       const char* help) {
  return p.add(key, member, help).in(Unit::length).within(-1e6, 1e6).of_length(count);
}

Parameter& add_velocity(Parameters& p, std::vector<double>& member) {
  return p.add("velocity", member, "Along x and z").in(Unit::speed).within(-300, 300).of_length(2);
}

}  // namespace

void SectionSettings::declare(Parameters& p) {
  add_lengths(p, "size", size, 2, "A closed box's length and height; its lower left corner is at 0, 0")
      .within(1e-4, 1e6);
  p.add("line", line,
        "Across the terrain, whose profile becomes the bed. x counts from its start, and z is the elevation")
      .accepts(as_lines);
  p.add("top", top, "With a line: the elevation of the lid")
      .in(Unit::length)
      .within(-1e5, 1e5)
      .otherwise("well above all else");
  p.add("level", level, "Fills it with still water up to this z")
      .in(Unit::length)
      .within(-1e5, 1e5)
      .otherwise("empty");
  p.add("cell", cell, "It holds nine particles")
      .in(Unit::length)
      .within(1e-6, 1e4)
      .otherwise("makes about 20,000 of them");
  p.choose("walls", walls, {"bounce", "adhere"},
           "Whether the water slips along the bed and the walls, or is held by them")
      .steer();
}

void SourceSettings::declare(Parameters& p) {
  p.add("name", name, "In particles.csv").otherwise("its number");
  add_lengths(p, "box", box, 4, "x0, z0, x1, z1");
  add_lengths(p, "at", at, 2, "The centre of a disc, in place of a box");
  p.add("radius", radius, "Of that disc").in(Unit::length).within(1e-6, 1e6);
  p.add("density", density, "Of this fluid")
      .in(Unit::density)
      .within(100, 20000)
      .otherwise("material.density");
  add_velocity(p, velocity).otherwise("that of the water which it replaces, or none");
  p.add("swirl", swirl, "The greatest speed of a vortex that fills it, anticlockwise")
      .in(Unit::speed)
      .within(-300, 300);
  p.add("colour", colour, R"(In the report, as "#d55e00")")
      .otherwise("blue, or another for each further density");
}

void BodySettings::declare(Parameters& p) {
  p.add("name", name, "Its columns in series.csv").otherwise("its number");
  p.choose("shape", shape, {"disc", "box", "polygon"},
           "A disc has a radius, a box a size, and a polygon points");
  add_lengths(p, "at", at, 2, "Its centre. A polygon's points count from here")
      .otherwise("0, 0 for a polygon");
  p.add("radius", radius, "Of a disc").in(Unit::length).within(1e-6, 1e6);
  add_lengths(p, "size", size, 2, "A box's width and height").within(1e-6, 1e6);
  add_lengths(p, "points", points, 0, "A polygon's corners, as [[x, z], ...]").accepts(paired);
  p.add("angle", angle, "By which it is turned about its centre, anticlockwise")
      .in(Unit::angle)
      .within(-360, 360);
  p.add("density", density, "Of its bulk").in(Unit::density).within(10, 30000).require();
  add_velocity(p, velocity);
  p.add("spin", spin, "Anticlockwise, in radians for each second").within(-1e4, 1e4);
  p.add("friction", friction, "Coulomb's coefficient, on the bed and on other bodies").within(0, 3);
}

void GaugeSettings::declare(Parameters& p) {
  p.add("name", name, "Its columns in series.csv").otherwise("its number");
  p.add("x", x, "Where it reads the level").in(Unit::length).within(0, 1e6).require();
  p.add("z", z, "Where it reads the pressure").in(Unit::length).within(-1e5, 1e5).otherwise("on the bed");
}

void Settings::declare(Parameters& p) {
  p.add("gravity", gravity, "Downward").in(Unit::acceleration).within(0, 1000).steer();
  section.declare(
      p.section("section", "The vertical plane: a box with a size, or a line across the terrain"));
  Parameters& fluid = p.section("material", "The water");
  fluid.add("density", density, "Also of sources that give none").in(Unit::density).within(100, 20000);
  fluid
      .add("viscosity", viscosity,
           "Sets the angle of the rotation. The run warns if the grid cannot deliver it")
      .in(Unit::viscosity)
      .within(1e-6, 1e6)
      .otherwise("the little that keeps the particles calm")
      .steer();
  p.list("source", sources, "Water at the start. A later one replaces what it overlaps");
  p.list("body", bodies, "Rigid bodies, which push the water and are pushed by it");
  p.list("gauge", gauges, "Where the level and the pressure are recorded against time");
  Parameters& model = p.section("model", "Numerics");
  model.add("angle", angle, "Of the rotation, in place of a viscosity")
      .in(Unit::angle)
      .within(0, 180)
      .otherwise("10")
      .steer();
  model.add("angle_spread", angle_spread, "Each cell draws its angle from so far around that")
      .in(Unit::angle)
      .within(0, 90);
  model.add("repulsion", repulsion, "Passes that push close particles apart. The result hardly needs them")
      .within(0, 20);
  model.add("step", step, "Scales the time step; halve it to check a result").within(0.01, 1);
  Parameters& written = p.section("output", "What is written");
  written.add("interval", interval, "Between the rows of series.csv")
      .in(Unit::time)
      .within(1e-7, 1e10)
      .otherwise("a 300th of the duration");
  written.add("particles", particles, "Also the particles at each row, for ParaView");
}

}  // namespace colluvia::water
