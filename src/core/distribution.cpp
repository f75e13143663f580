#include "core/distribution.hpp"

#include <cmath>
#include <numbers>

#include "core/error.hpp"

namespace colluvia {
namespace {

/// By bisection, the least standard score from -9 to 9 at which `holds`.
template <class Test>
double first_score(Test holds) {
  double score = 9;
  for (int halving = 0; halving < 56; ++halving) {
    const double lower = score - std::ldexp(9, -halving);
    if (holds(lower)) score = lower;
  }
  return score;
}

}  // namespace

std::string Range::text() const {
  if (std::isfinite(low) && std::isfinite(high)) return fmt::format("{:g} to {:g}", low, high);
  if (std::isfinite(low)) return fmt::format("at least {:g}", low);
  return std::isfinite(high) ? fmt::format("at most {:g}", high) : "";
}

Distribution::Distribution(Kind kind, std::array<double, 3> arguments, Range range)
    : kind_(kind), arguments_(arguments), range_(range) {
  const Form& form = forms.at(static_cast<std::size_t>(kind));
  const bool bounded = is_bounded();
  for (std::size_t i = 0; i < (bounded ? form.count : 1); ++i) {
    if (!range.contains(arguments[i]))
      refuse("{:g} is out of range; allowed: {}", arguments[i], range.text());
    if (i > 0 && arguments[i] < arguments[i - 1])
      refuse("{} takes {} in rising order", form.name, form.arguments);
  }
  if (!bounded && arguments[1] < 0)
    refuse("the spread in {} = {} cannot be negative", form.name, form.arguments);
  if (kind == Kind::lognormal && arguments[0] <= 0) refuse("a lognormal needs a median above 0");
  if (kind == Kind::lognormal && arguments[1] > 5) {
    refuse("a lognormal's sigma is the spread of the natural logarithm; {:g} is above the limit of 5",
           arguments[1]);
  }
  if (kind == Kind::normal && arguments[1] > range.high - range.low) {
    refuse("a spread of {:g} is wider than the allowed range, {}", arguments[1], range.text());
  }
}

double Distribution::draw(Random& random) const {
  for (int attempt = 0; attempt < 1000; ++attempt) {
    const double value = is_bounded() ? quantile(random.uniform()) : at_score(random.normal());
    if (range_.contains(value)) return value;
  }
  return typical();
}

double Distribution::at_score(double score) const {
  const double away = arguments_[1] * score;
  return kind_ == Kind::normal ? arguments_[0] + away : arguments_[0] * std::exp(away);
}

double Distribution::quantile(double share) const {
  if (!is_bounded()) {
    const auto below = [](double score) { return std::erfc(-score / std::numbers::sqrt2) / 2; };
    const double low = below(first_score([&](double score) { return at_score(score) >= range_.low; }));
    const double high = below(first_score([&](double score) { return at_score(score) > range_.high; }));
    const double score = first_score([&](double at) { return below(at) >= std::lerp(low, high, share); });
    return std::clamp(at_score(score), range_.low, range_.high);
  }
  const auto [a, b, c] = arguments_;
  if (kind_ == Kind::uniform) return a + (b - a) * share;
  return share * (c - a) < b - a ? a + std::sqrt(share * (c - a) * (b - a))
                                 : c - std::sqrt((1 - share) * (c - a) * (c - b));
}

double Distribution::typical() const {
  if (kind_ == Kind::uniform) return (arguments_[0] + arguments_[1]) / 2;
  return arguments_[kind_ == Kind::triangular ? 1 : 0];
}

}  // namespace colluvia
