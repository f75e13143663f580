#include "scenario/uncertainty.hpp"

#include "core/error.hpp"

namespace colluvia {

std::string Draw::assignment(double number) const {
  return unit == Unit::temperature ? fmt::format(R"({}="{:.12g} K")", key, number)
                                   : fmt::format("{}={:.12g}", key, number);
}

std::string Draw::label() const {
  return symbol(unit).empty() ? key : fmt::format("{} ({})", key, symbol(unit));
}

void EnsembleSettings::declare(Parameters& p) {
  p.add("runs", runs, "The number of members").within(1, 100'000).otherwise("a single run");
  p.add("member", member, "Run only this one, counting from 0, with all a single run's results")
      .within(0, 99'999)
      .otherwise("all");
  p.add("dem_error", dem_error, "Standard deviation of the error that each member adds to the terrain")
      .in(Unit::length)
      .within(0, 1000)
      .otherwise("0");
  p.add("dem_error_length", dem_error_length, "The distance at which that error's correlation is 1/e")
      .in(Unit::length)
      .within(1e-6, 1e6)
      .otherwise("ten cells");
}

void EnsembleSettings::check() const {
  if (!runs && (member || dem_error))
    refuse_key("ensemble.runs", "is missing; say how many members there are");
  if (member >= runs && member)
    refuse_key("ensemble.member", "counts from 0, so it can be at most {}", runs.value_or(1) - 1);
  if (dem_error_length && !dem_error) refuse_key("ensemble.dem_error_length", "goes with dem_error");
}

double EnsembleSettings::value_for(const std::string& key, const Distribution& distribution,
                                   std::uint64_t seed) const {
  if (is_whole()) return distribution.typical();
  std::uint64_t stream = 0xcbf29ce484222325;  // FNV-1a
  for (const unsigned char letter : key) stream = (stream ^ letter) * 0x100000001b3;
  Random random(seed, member ? Purpose::hypercube : Purpose::uncertain, stream);
  if (!member) return distribution.draw(random);
  return distribution.quantile(stratified(runs.value_or(1), random).at(*member));
}

std::uint64_t EnsembleSettings::own_seed(std::uint64_t seed) const {
  if (!member) return seed;
  Random random(seed, Purpose::member, *member);
  const std::uint64_t high = random.bits();
  return high << 32U | random.bits();
}

void CalibrationSettings::declare(Parameters& p) {
  p.add("observed", observed, "An outline as polygons or a raster, or for rockfall stop points");
  p.add("keys", keys, "The keys to fit. Each needs a distribution, which is its range")
      .otherwise("all that are drawn once for the run");
  p.add("runs", runs, "The number of trials").within(8, 100'000).otherwise("40 for each key");
  p.add("tolerance", tolerance, "A trial whose misfit is within this of the best fits nearly as well")
      .within(0, 1)
      .otherwise("0.03");
}

std::vector<double> stratified(std::size_t count, Random& random) {
  std::vector<double> shares(count);
  for (std::size_t k = 0; k < count; ++k) {
    shares[k] = (static_cast<double>(k) + random.uniform()) / static_cast<double>(count);
    std::swap(shares[k], shares[static_cast<std::size_t>(random.uniform() * static_cast<double>(k + 1))]);
  }
  return shares;
}

}  // namespace colluvia
