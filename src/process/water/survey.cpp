#include "process/water/survey.hpp"

namespace colluvia::water {

Survey::Survey(const Fields& fields) : fields_(fields), bulk_(fields.section.size()) {
  const auto damp = [&](int k) { return fields.held[k] > 0.15F * std::max(fields.room[k], 0.5F); };
  std::vector<std::vector<int>> pools;
  std::size_t largest = 0;
  fields.for_each_cell([&](int first, Cell /*cell*/) {
    if (bulk_[first] || !damp(first)) return;
    std::vector<int>& pool = pools.emplace_back(1, first);
    bulk_[first] = true;
    for (std::size_t done = 0; done < pool.size(); ++done) {
      for (const int step : {-1, 1, -fields.section.stride, fields.section.stride}) {
        if (const int next = pool[done] + step; !bulk_[next] && damp(next))
          bulk_[pool.emplace_back(next)] = true;
      }
    }
    largest = std::max(largest, pool.size());
  });
  for (const std::vector<int>& pool : pools) {
    for (const int k : pool)
      bulk_[k] = 50 * pool.size() >= largest && (pool.size() > 12 || pool.size() == largest);
  }
}

double Survey::column_level(int column) const {
  const Section& section = fields_.section;
  double film = 0;
  for (int row = fields_.window.end.row - 1; row >= fields_.window.low.row; --row) {
    const int k = section.index(column, row);
    if (!bulk_[k]) continue;
    if (fields_.wet[k] != 0)
      return row + 1 == section.rows ? row + 1 : row + 0.5 + fields_.surface_between(k, k + section.stride);
    film += fields_.held[k];
  }
  return section.bed_at(column + 0.5) + film;
}

double Survey::level(double x) const {
  const int left = std::clamp(static_cast<int>(x - 0.5), 0, fields_.section.columns - 2);
  return std::max(fields_.section.bed_at(x), std::lerp(column_level(left), column_level(left + 1),
                                                       std::clamp(x - 0.5 - left, 0.0, 1.0)));
}

double Survey::head(const std::vector<float>& heads, Vec2 place, double gravity) const {
  const Section& section = fields_.section;
  const int own = section.index(std::min(static_cast<int>(place.x), section.columns - 1),
                                std::clamp(static_cast<int>(place.y), 0, section.rows - 1));
  for (const int up : {0, 1, -1}) {
    const int k = own + up * section.stride;
    const int row = k / section.stride - 1;
    if (fields_.wet[k] != 0) return std::max(0.0, heads[k] + gravity * (row + 0.5 - place.y));
  }
  return 0;
}

double Survey::bulking() const {
  double sum = 0;
  double held = 0;
  fields_.for_each_cell([&](int k, Cell /*cell*/) {
    sum += fields_.deep(k) ? fields_.room[k] : std::min(fields_.held[k], fields_.room[k]);
    held += fields_.held[k];
  });
  return sum / held;
}

Vec2 Survey::reach(const std::vector<Particle>& particles) const {
  const Section& section = fields_.section;
  constexpr double half = 0.5 / per_side;
  Vec2 most{0, 0};
  // By their columns, few particles need a closer look.
  std::vector<float> shore(section.columns);
  for (int k = 0; k < section.columns; ++k) shore[k] = std::max(section.bed[k], section.bed[k + 1]) + 0.5F;
  for (const Particle& particle : particles) {
    const auto column = static_cast<int>(particle.x);
    if ((particle.x + half <= most.x && particle.z >= shore[column]) ||
        !bulk_[section.index(column, static_cast<int>(particle.z))])
      continue;
    most.x = std::max(most.x, particle.x + half);
    if (particle.z < section.bed_at(particle.x) + 0.5) most.y = std::max(most.y, section.bed_at(particle.x));
  }
  return {std::min<double>(most.x, section.columns), most.y};
}

}  // namespace colluvia::water
