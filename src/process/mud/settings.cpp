#include "process/mud/settings.hpp"

namespace colluvia::mud {

void BarrierSettings::declare(Parameters& p) {
  BarrierLine::declare(p);
  p.add("width", width, "The wall's thickness; the line runs along its middle")
      .in(Unit::length)
      .within(1e-4, 1000)
      .otherwise("twice model.spacing");
}

void StructureSettings::declare(Parameters& p) {
  p.add("name", name, "Its row in barriers.csv").otherwise("its number");
  p.add("box", box, "A block's rectangle in plan").accepts(as_box);
  p.add("height", height, "Of the block's level top, over the ground at its centre")
      .in(Unit::length)
      .within(1e-4, 1000);
  p.add("mesh", mesh, "A closed surface as STL or OBJ, which should reach into the ground")
      .accepts(any_shape);
  p.add("at", at, "Sets the origin of a mesh in metres on the ground at this point")
      .accepts(as_points)
      .otherwise("the mesh is in map coordinates");
}

void GaugeSettings::declare(Parameters& p) {
  mass_flow::GaugeSettings::declare(p);
  p.add("height", height, "Where a gauge at a point reads the pressure, vertically over the ground")
      .in(Unit::length)
      .within(0, 1000);
}

void ModelSettings::declare(Parameters& p) {
  p.add("spacing", spacing, "Between the finest particles. Half of it costs about 16 times the time")
      .in(Unit::length)
      .within(1e-5, 1e4)
      .otherwise("makes about 20,000 of them");
  p.add("adaptive", adaptive, "Whether deep, calm mud is carried by particles of twice the spacing");
  p.add(
       "split", split,
       "A large particle splits where the pressure's gradient is off the hydrostatic one by this share of it")
      .within(0.01, 100);
  p.add("sound_speed", sound_speed, "The root of the state equation's k")
      .in(Unit::speed)
      .within(0.1, 2000)
      .otherwise("follows the flow, so that the density varies by about 1 %");
  p.add("step", step, "Scales the time step; halve it to check a result").within(0.01, 1);
  p.add("particle_volume", particle_volume, "Has no effect; it lets a scenario of `flow` run as it is")
      .in(Unit::volume)
      .within(1e-15, 1e10);
  p.add("curvature", curvature, "Has no effect either: in three dimensions the curvature always acts");
}

void Settings::declare(Parameters& p) {
  mass_flow::Settings::declare(p);
  p.list("barrier", barriers, "Dams and deflectors: upright walls along a line");
  p.list("structure", structures, "Other solids: a box with a height, or a mesh");
  p.list("gauge", gauges,
         "Where thickness, speed, discharge and pressure are recorded against time: at or line");
  model.declare(p.section("model", "Numerics"));
  Parameters& written = p.section("output", "What is written");
  output.declare(written);
  written.choose("surface", surface, {"vtk", "ply", "none"},
                 "With frames: the smooth surface, for ParaView or for Blender");
  written.add("averaging", averaging, "The time over which a peak force is averaged")
      .in(Unit::time)
      .within(0, 1e4)
      .otherwise("the root of model.spacing over g");
}

}  // namespace colluvia::mud
