#include "process/shared/rheology.hpp"

#include "core/strings.hpp"

namespace colluvia {
namespace {

const std::vector<std::string> rheology_names{"coulomb", "voellmy", "bingham", "herschel-bulkley", "plastic"};

struct PresetRow {
  const char* name;
  Rheology rheology;
  double density, mu, xi, yield_stress, viscosity;
};

// clang-format off
constexpr auto presets = std::to_array<PresetRow>({
    {"snow",   Rheology::voellmy,  200, 0.2,   2000, nodata, nodata},
    {"debris", Rheology::voellmy, 2000, 0.155,  200, 2000,   200},
    {"mud",    Rheology::bingham, 1800, nodata, 1000, 1000,  100},
});
// clang-format on

/// About a smooth channel's. It takes over from a laminar law at a Reynolds number of about 300.
constexpr double turbulent_xi = 1000;

}  // namespace

void RheologySettings::declare(Parameters& p) {
  const auto add = [&](const char* key, Field& member, const char* help) -> Parameter& {
    return p.add(key, member, help).accepts(mapped).otherwise("the preset's").steer();
  };
  p.choose("preset", preset, {"snow", "debris", "mud"},
           "Supplies what is left out; a start for a calibration");
  p.choose("rheology", rheology, rheology_names, "The law of the stress on the bed")
      .otherwise("the preset's");
  p.add("density", density, "Of the flowing bulk")
      .in(Unit::density)
      .within(10, 20000)
      .otherwise("the preset's");
  add("mu", mu, "Coulomb, Voellmy: the coefficient of dry friction").within(0, 3);
  add("xi", xi,
      "Voellmy: the turbulent coefficient. Bingham, Herschel-Bulkley: the same, once the flow is too fast to "
      "be laminar")
      .in(Unit::acceleration)
      .within(1, 1e12)
      .otherwise("the preset's; 1000 with a viscosity");
  add("cohesion", cohesion, "Coulomb, Voellmy: a stress that adds to friction")
      .in(Unit::pressure)
      .within(0, 1e8)
      .otherwise("0");
  add("yield_stress", yield_stress, "Bingham, Herschel-Bulkley, plastic").in(Unit::pressure).within(0, 1e8);
  add("viscosity", viscosity, "Bingham. For Herschel-Bulkley, the consistency in Pa s^n")
      .in(Unit::viscosity)
      .within(1e-4, 1e12);
  p.add("flow_index", flow_index, "Herschel-Bulkley: the exponent n").within(0.1, 2).otherwise("0.33");
}

void RheologySettings::resolve() {
  PresetRow row{"", Rheology::voellmy, nodata, nodata, nodata, nodata, nodata};
  if (preset) row = presets.at(static_cast<std::size_t>(*preset));
  if (!rheology && !preset)
    refuse_key("material",
               R"(needs a rheology with its coefficients, or a preset: "snow", "debris" or "mud")");
  const Rheology law = rheology.emplace(rheology.value_or(row.rheology));
  const std::string& name = rheology_names.at(static_cast<std::size_t>(law));
  if (std::isnan(density.emplace(density.value_or(row.density))))
    refuse_key("material.density", "is missing; about 200 kg/m3 suits snow, and 2000 mud and debris");

  const auto settle = [&](const char* key, Field& field, bool used, double otherwise) {
    const std::string full = fmt::format("material.{}", key);
    if (!used && field.given()) refuse_key(full, "the {} rheology has no use for it", name);
    if (!used || field.given()) return;
    if (std::isnan(otherwise)) refuse_key(full, "is missing; the {} rheology needs it", name);
    field = Field(otherwise);
  };
  const bool frictional = law == Rheology::coulomb || law == Rheology::voellmy;
  settle("mu", mu, frictional, row.mu);
  settle("xi", xi, law == Rheology::voellmy || viscous(), viscous() ? turbulent_xi : row.xi);
  settle("cohesion", cohesion, frictional, 0);
  settle("yield_stress", yield_stress, !frictional, row.yield_stress);
  settle("viscosity", viscosity, viscous(), row.viscosity);
  if (law == Rheology::herschel_bulkley) flow_index = flow_index.value_or(0.33);
  if (law != Rheology::herschel_bulkley && flow_index)
    refuse_key("material.flow_index", "the {} rheology has no use for it", name);
}

std::string RheologySettings::describe() const {
  std::vector<std::string> parts{
      rheology_names.at(static_cast<std::size_t>(rheology.value_or(Rheology::voellmy))),
      readable(density.value_or(0)) + " kg/m³"};
  for (const auto& [field, name, unit] :
       {std::tuple{&mu, "mu", ""}, std::tuple{&xi, "xi", " m/s²"}, std::tuple{&cohesion, "cohesion", " Pa"},
        std::tuple{&yield_stress, "yield stress", " Pa"}, std::tuple{&viscosity, "viscosity", " Pa s"}}) {
    if (field->given())
      parts.push_back(fmt::format(
          "{} {}", name, field->constant() != nullptr ? readable(*field->constant()) + unit : "from a map"));
  }
  return "Material: " + join(parts);
}

ResultTable rheology_presets() {
  Table table{{{"preset"},
               {"rheology"},
               {"density (kg/m3)"},
               {"mu"},
               {"xi (m/s2)"},
               {"yield_stress (Pa)"},
               {"viscosity (Pa s)"}}};
  for (const PresetRow& row : presets) {
    table.add_row({row.name, rheology_names.at(static_cast<std::size_t>(row.rheology)), row.density, row.mu,
                   row.xi, row.yield_stress, row.viscosity});
  }
  return {"Presets", "", table};
}

}  // namespace colluvia
