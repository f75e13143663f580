#include "model/palette.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace colluvia {
namespace {

/// Colours from low to high: samples of viridis and magma (van der Walt and Smith), reversed so
/// that more is darker, and of ColorBrewer's schemes (Brewer).
std::vector<std::uint32_t> anchors(Palette palette) {
  switch (palette) {
    case Palette::viridis:
      return {0xfde725, 0xaddc30, 0x5ec962, 0x28ae80, 0x21918c, 0x2c728e, 0x3b528b, 0x472d7b, 0x440154};
    case Palette::magma:
      return {0xfcfdbf, 0xfec287, 0xfb8761, 0xe55064, 0xb5367a, 0x812581, 0x4f127b, 0x1c1044};
    case Palette::blues: return {0xc6dbef, 0x9ecae1, 0x6baed6, 0x4292c6, 0x2171b5, 0x08519c, 0x08306b};
    case Palette::hazard: return {0xffeda0, 0xfeb24c, 0xfd8d3c, 0xe31a1c, 0xa50026};
    case Palette::glow:
      return {0x1c1044, 0x4f127b, 0x812581, 0xb5367a, 0xe55064, 0xfb8761, 0xfec287, 0xfcfdbf};
    case Palette::diverging: return {0x8c510a, 0xd8b365, 0xf6e8c3, 0xf5f5f5, 0xc7eae5, 0x5ab4ac, 0x01665e};
    case Palette::ember: return {0x2e2a29, 0x6b2a1c, 0xab4017, 0xe56512, 0xfaa226, 0xfde28a};
    case Palette::earth: break;
  }
  return {0x3f5f45, 0x7d8a58, 0xb8a878, 0xdcd0b8, 0xf7f5f0};
}

Colour blend(Colour from, Colour to, double share) {
  const auto channel = [&](std::uint8_t Colour::* part) {
    return static_cast<std::uint8_t>(std::lround(std::lerp(from.*part, to.*part, share)));
  };
  return {channel(&Colour::red), channel(&Colour::green), channel(&Colour::blue)};
}

}  // namespace

std::string Colour::hex() const { return fmt::format("#{:02x}{:02x}{:02x}", red, green, blue); }

Colour Colour::of(std::uint32_t rgb) {
  return {static_cast<std::uint8_t>(rgb >> 16U), static_cast<std::uint8_t>(rgb >> 8U),
          static_cast<std::uint8_t>(rgb)};
}

double Colour::lightness() const {
  const auto linear = [](double value) {
    return value <= 10 ? value / 255 / 12.92 : std::pow((value / 255 + 0.055) / 1.055, 2.4);
  };
  const double luminance = 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
  return luminance > 0.008856 ? 116 * std::cbrt(luminance) - 16 : 903.3 * luminance;
}

Colouring::Colouring(const LayerInfo& info, std::span<const float> values)
    : palette_(info.palette), scale_(info.scale) {
  float low = std::numeric_limits<float>::max();
  float high = std::numeric_limits<float>::lowest();
  for (const float value : values) {
    if (!shows(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) low = high = 1;
  if (scale_ == Scale::classes) {
    low_ = 1;
    high_ = std::max(2.0, static_cast<double>(info.classes.size()));
  } else if (palette_ == Palette::diverging) {
    high_ = high == 0 && low == 0 ? 1 : std::max(high, -low);
    low_ = -high_;
  } else if (scale_ == Scale::logarithmic) {
    high_ = high;
    low_ = std::clamp<double>(low, high_ * 1e-5, high_ / 2);
  } else {
    low_ = low > 0 && (low < high / 4 || low == high) ? 0 : low;
    high_ = high > low_ ? high : low_ + 1;
  }
}

double Colouring::position(double value) const {
  const bool logarithmic = scale_ == Scale::logarithmic;
  return std::clamp(
      logarithmic ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_), 0.0,
      1.0);
}

double Colouring::value(double position) const {
  return scale_ == Scale::logarithmic ? low_ * std::pow(high_ / low_, position)
                                      : std::lerp(low_, high_, position);
}

// It goes along the anchors so that the lightness changes at an even rate.
Colour Colouring::colour(double position) const {
  std::vector<Colour> colours;
  std::vector<double> places;
  for (const std::uint32_t anchor : anchors(palette_)) {
    const Colour next = Colour::of(anchor);
    places.push_back(
        colours.empty() ? 0 : places.back() + std::abs(next.lightness() - colours.back().lightness()));
    colours.push_back(next);
  }
  const double middle = palette_ == Palette::diverging ? places[places.size() / 2] : places.back() / 2;
  const double place =
      position < 0.5 ? 2 * position * middle : std::lerp(middle, places.back(), 2 * position - 1);
  const auto above = static_cast<std::size_t>(std::lower_bound(places.begin() + 1, places.end() - 1, place) -
                                              places.begin());
  const Colour below = colours[above - 1];
  double share = 0;
  for (int halving = 1; halving <= 9; ++halving) {
    const double further = share + std::ldexp(1, -halving);
    if (std::abs(blend(below, colours[above], further).lightness() - below.lightness()) <=
        place - places[above - 1])
      share = further;
  }
  return blend(below, colours[above], share);
}

std::vector<double> Colouring::ticks() const {
  if (scale_ != Scale::logarithmic || high_ < 8 * low_) return round_ticks(low_, high_, 4);
  std::vector<double> ticks;
  for (auto power = static_cast<int>(std::floor(std::log10(low_))); power <= std::log10(high_) + 1e-6;
       ++power) {
    for (const double factor : {1, 2, 5}) {
      const double tick = factor * std::pow(10, power);
      if (tick > 0.999 * low_ && tick < 1.001 * high_ && (factor == 1 || high_ < 200 * low_))
        ticks.push_back(tick);
    }
  }
  return ticks;
}

Colour colour_of(Overlay::Role role) {
  return Colour::of(
      std::array{0x005ac8U, 0x000000U, 0x78828cU, 0x006432U, 0xd55e00U}.at(static_cast<std::size_t>(role)));
}

std::vector<double> round_ticks(double low, double high, int count) {
  if (!(high > low)) return {low};
  const double rough = (high - low) / count;
  const double power = std::pow(10, std::floor(std::log10(rough)));
  double step = power;
  for (const double factor : {2, 5, 10}) {
    if (std::abs(std::log(factor * power / rough)) < std::abs(std::log(step / rough))) step = factor * power;
  }
  std::vector<double> ticks;
  for (std::int64_t i = std::llround(std::ceil(low / step - 1e-6));
       static_cast<double>(i) <= high / step + 1e-6; ++i) {
    ticks.push_back(static_cast<double>(i) * step);
  }
  return ticks;
}

}  // namespace colluvia
