#include "process/lava/material.hpp"

namespace colluvia::lava {
namespace {

struct PresetRow {
  const char* name;
  double density, viscosity, yield_stress, temperature, solidus, stiffening, exposed_fraction;
};

// The viscosities are those of a whole flow with its crust and rubble, far above the melt's own.
// clang-format off
constexpr auto presets = std::to_array<PresetRow>({
    {"basalt-aa",       2600, 1e6, 1e4, 1360, 1143, 0.008, 0.02},
    {"basalt-pahoehoe", 2600, 3e4, 2e3, 1420, 1250, 0.015, 0.01},
    {"andesite",        2500, 1e8, 1e5, 1270, 1070, 0.010, 0.02},
});
// clang-format on

}  // namespace

void MaterialSettings::declare(Parameters& p) {
  const auto add = [&](const char* key, auto& member, const char* help) -> Parameter& {
    return p.add(key, member, help).otherwise("the preset's");
  };
  std::vector<std::string> names;
  names.reserve(presets.size());
  for (const PresetRow& row : presets) names.emplace_back(row.name);
  p.choose("preset", preset, names, "Supplies what is left out").otherwise("\"basalt-aa\"");
  add("density", density, "Of the lava with its bubbles").in(Unit::density).within(100, 20000);
  add("viscosity", viscosity, "At the vent. With a flow index n, the consistency in Pa s^n")
      .in(Unit::viscosity)
      .within(1e-3, 1e15)
      .steer();
  add("yield_stress", yield_stress, "At the vent; 0 is a Newtonian fluid")
      .in(Unit::pressure)
      .within(0, 1e8)
      .otherwise("the preset's; 0 with a viscosity and no preset")
      .steer();
  add("flow_index", flow_index, "The Herschel-Bulkley exponent; 1 is Bingham, and less thins with shear")
      .within(0.2, 2);
  p.add("cooling", cooling, "Whether it cools, stiffens and freezes");
  add("temperature", temperature, "At the vent").in(Unit::temperature).within(200, 2500);
  add("solidus", solidus, "Where it freezes into the terrain").in(Unit::temperature).within(200, 2500);
  add("stiffening", stiffening,
      "Viscosity and yield stress grow by the factor exp(this) for each K of cooling")
      .within(0, 0.2)
      .steer();
  add("exposed_fraction", exposed_fraction, "The share of the surface that no crust covers")
      .in(Unit::share)
      .within(0, 1)
      .steer();
  add("emissivity", emissivity, "Of the exposed lava").within(0, 1);
  add("convection", convection, "Heat transfer from the exposed lava to the air, in W/m2/K").within(0, 1e4);
  add("conductivity", conductivity, "Of lava and ground, in W/m/K").within(0.01, 100);
  add("specific_heat", specific_heat, "In J/kg/K, with any latent heat").within(100, 1e4);
  add("ambient_temperature", ambient_temperature, "Of air and ground").in(Unit::temperature).within(50, 1000);
}

Lava MaterialSettings::resolve() {
  if (!preset && viscosity && !yield_stress) yield_stress = 0;
  const PresetRow& row = presets.at(static_cast<std::size_t>(preset.value_or(Preset::basalt_aa)));
  const auto fill = [](std::optional<double>& value, double otherwise) {
    return value.emplace(value.value_or(otherwise));
  };
  const double rho = fill(density, row.density);
  const double hot = fill(temperature, row.temperature);
  const double solid = fill(solidus, row.solidus);
  const double exposed = fill(exposed_fraction, row.exposed_fraction);
  if (cooling && solid >= hot)
    refuse_key("material.temperature", "is {:g} K, and must be above the solidus of {:g} K", hot, solid);
  if (cooling && solid <= ambient_temperature)
    refuse_key("material.solidus", "is {:g} K, and must be above the ambient {:g} K", solid,
               ambient_temperature);
  constexpr double stefan_boltzmann = 5.670374e-8;
  const auto single = [](double value) { return static_cast<float>(value); };
  return {.weight = single(rho * gravity),
          .viscosity = single(fill(viscosity, row.viscosity)),
          .yield_stress = single(fill(yield_stress, row.yield_stress)),
          .flow_index = single(flow_index),
          .stiffening = single(fill(stiffening, row.stiffening)),
          .eruption_temperature = single(hot),
          .solidus = single(cooling ? solid : 0),
          .ambient_temperature = single(ambient_temperature),
          .heat_capacity = single(rho * specific_heat),
          .radiation = single(exposed * emissivity * stefan_boltzmann),
          .convection = single(exposed * convection),
          .conduction = single(std::sqrt(conductivity * rho * specific_heat / pi)),
          .diffusivity = single(conductivity / (rho * specific_heat))};
}

ResultTable preset_table() {
  Table table{{{"preset"},
               {"density (kg/m3)"},
               {"viscosity (Pa s)"},
               {"yield_stress (Pa)"},
               {"temperature (K)"},
               {"solidus (K)"},
               {"stiffening (1/K)"},
               {"exposed_fraction"}}};
  for (const PresetRow& row : presets) {
    table.add_row({row.name, row.density, row.viscosity, row.yield_stress, row.temperature, row.solidus,
                   row.stiffening, row.exposed_fraction});
  }
  return {"Presets", "", table};
}

}  // namespace colluvia::lava
