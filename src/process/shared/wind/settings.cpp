#include "process/shared/wind/settings.hpp"

namespace colluvia::wind {

void LayerSettings::declare(Parameters& p) {
  p.add("thickness", thickness, "Vertical").in(Unit::length).within(0, 1000).accepts(mapped).require();
  p.add("hardness", hardness, "From 0 for fresh snow to 1 for fully sintered. It stays as stated")
      .within(0, 1);
  p.add("variation", variation, "How patchy it is: 0.5 makes parts of it twice as soft, or half")
      .within(0, 2);
  p.add("patch", patch, "The size of those parts").in(Unit::length).within(1e-4, 1e5);
}

void HeapSettings::declare(Parameters& p) {
  p.add("name", name, "For messages").otherwise("its number");
  p.add("at", at, "The centre of a rounded heap, or of several").accepts(as_points);
  p.add("radius", radius, "Of that heap's foot").in(Unit::length).within(0, 1e6);
  p.add("area", area, "An even patch").accepts(as_area);
  p.add("box", box, "An even rectangle").accepts(as_box);
  declare_offset(p);
  p.add("thickness", thickness, "Vertical; a heap's at its centre")
      .in(Unit::length)
      .within(0, 1000)
      .require();
}

void Settings::declare(Parameters& p) {
  material.declare(p.section("material", "Sand or snow"));
  Parameters& lying = p.section("cover", "What lies on the hard terrain at the start");
  lying.add("thickness", cover, "Of loose sand or fresh snow, vertical")
      .in(Unit::length)
      .within(0, 1000)
      .accepts(mapped)
      .otherwise("0");
  lying
      .add("roughness", roughness,
           "The height of the random bumps that it gets when it first moves. Forms grow from them")
      .in(Unit::length)
      .within(0, 100)
      .otherwise("half a grain in ripples; a twelfth of the saturation length in drift");
  lying.list("layer", layers, "Old snow under the loose cover, from the ground up");
  p.list("source", heaps, "Further loose cover: at with a radius, area or box");
  weather.declare(p);
  p.section("wind", "")
      .add("supply", supply, "The share of the saturated flux that enters at open edges")
      .in(Unit::share)
      .within(0, 1)
      .otherwise("the share of the map that has loose cover")
      .steer();
  Parameters& plants = p.section("vegetation", "Plants shelter the cover until it buries them");
  plants.add("cover", vegetation, "The share of the ground under them")
      .in(Unit::share)
      .within(0, 1)
      .accepts(mapped)
      .otherwise("0");
  plants.add("height", vegetation_height, "Over the cover as it is at the start")
      .in(Unit::length)
      .within(0, 200)
      .accepts(mapped);
  p.section("model", "Numerics")
      .add("step", step, "Scales the time step; halve it to check a result")
      .within(0.01, 1);
  Parameters& written = p.section("output", "What is written");
  written.add("interval", interval, "Between frames")
      .in(Unit::time)
      .within(1e-6, 1e10)
      .otherwise("no frames");
  written.add("contours", contours, "Their interval on the report's shaded relief")
      .in(Unit::length)
      .within(1e-6, 1e4)
      .otherwise("none");
  written
      .add("threshold", threshold, "The thickness above which a cell counts toward an ensemble's probability")
      .in(Unit::length)
      .within(0, 100);
}

}  // namespace colluvia::wind
