// Stockham's Fourier transform, of a separate signal in each SIMD lane. KissFFT takes one signal at a time:
// there and back in two dimensions, that alone would take about as long as a whole step does.

#if defined(COLLUVIA_DRIFT_FOURIER_INL_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef COLLUVIA_DRIFT_FOURIER_INL_HPP
#undef COLLUVIA_DRIFT_FOURIER_INL_HPP
#else
#define COLLUVIA_DRIFT_FOURIER_INL_HPP
#endif

#include <hwy/aligned_allocator.h>

#include "process/drift/speed_up.hpp"
#include "process/shared/wind/lines-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace colluvia::HWY_NAMESPACE {

struct Complex {
  Real re;
  Real im;
};

HWY_INLINE Complex operator+(const Complex& a, const Complex& b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Complex operator*(const Complex& a, const Complex& b) {
  return {hn::MulSub(a.re, b.re, a.im * b.im), hn::MulAdd(a.re, b.im, a.im * b.re)};
}
HWY_INLINE Complex operator*(const Complex& a, double s) { return {a.re * real(s), a.im * real(s)}; }
HWY_INLINE Complex times_i(const Complex& a) { return {hn::Neg(a.im), a.re}; }

struct Signal {
  float* values;

  [[nodiscard]] HWY_INLINE float* at(int k) const {
    return values + static_cast<std::ptrdiff_t>(k) * 2 * lane_count;
  }
  HWY_INLINE Complex operator[](int k) const { return {get(at(k)), get(at(k) + lane_count)}; }
  HWY_INLINE void set(int k, const Complex& value) const {
    put(at(k), value.re);
    put(at(k) + lane_count, value.im);
  }
};

/// The transform of 2, 3, 4 or 5 values: `in(j)` gives them, and `out(j, value)` takes the results.
template <int Radix, class In, class Out>
HWY_INLINE void butterfly(In in, Out out) {
  const Complex first = in(0);
  if constexpr (Radix == 2) {
    const Complex second = in(1);
    out(0, first + second);
    out(1, first - second);
  } else if constexpr (Radix == 3) {
    const Complex sum = in(1) + in(2);
    const Complex turn = times_i(in(1) - in(2)) * 0.8660254037844386;
    out(0, first + sum);
    out(1, first - sum * 0.5 - turn);
    out(2, first - sum * 0.5 + turn);
  } else if constexpr (Radix == 4) {
    const Complex even = first + in(2);
    const Complex apart = first - in(2);
    const Complex odd = in(1) + in(3);
    const Complex turn = times_i(in(1) - in(3));
    out(0, even + odd);
    out(1, apart - turn);
    out(2, even - odd);
    out(3, apart + turn);
  } else {
    // The cosines and the sines of 72 and 144 degrees.
    constexpr std::array c{0.30901699437494745, -0.8090169943749475};
    constexpr std::array s{0.9510565162951535, 0.5877852522924731};
    const Complex near = first + (in(1) + in(4)) * c[0] + (in(2) + in(3)) * c[1];
    const Complex far = first + (in(1) + in(4)) * c[1] + (in(2) + in(3)) * c[0];
    const Complex near_turn = times_i((in(1) - in(4)) * s[0] + (in(2) - in(3)) * s[1]);
    const Complex far_turn = times_i((in(1) - in(4)) * s[1] - (in(2) - in(3)) * s[0]);
    out(0, first + (in(1) + in(4)) + (in(2) + in(3)));
    out(1, near - near_turn);
    out(2, far - far_turn);
    out(3, far + far_turn);
    out(4, near + near_turn);
  }
}

/// A thread's room for transforms along one axis.
class Fourier {
 public:
  explicit Fourier(const drift::Axis& axis) : axis_(axis) {
    static thread_local hwy::AlignedFreeUniquePtr<float[]> room;  // NOLINT(*-avoid-c-arrays)
    static thread_local int held = 0;
    // The odd gap keeps the two signals out of each other's cache sets.
    const int each = (axis.size + 17) * 2 * lane_count;
    if (held < each) room = hwy::AllocateAligned<float>(2 * static_cast<std::size_t>(held = each));
    signal = {room.get()};
    spare_ = {room.get() + each};
  }

  /// Doing it again gives `size` times the signal, in the reverse order.
  HWY_INLINE void transform() {
    for (int left = axis_.size; left > 1; std::swap(signal, spare_)) {
      left = left % 4 == 0   ? pass<4>(left)
             : left % 2 == 0 ? pass<2>(left)
             : left % 3 == 0 ? pass<3>(left)
             : left % 5 == 0 ? pass<5>(left)
                             : prime_pass(left);
    }
  }

  Signal signal{};

 private:
  template <int Radix>
  int pass(int left) {
    const int done = axis_.size / left;
    const int part = left / Radix;
    const Signal from = signal;
    const Signal to = spare_;
    const float* cosines = axis_.cosines.data();
    const float* sines = axis_.sines.data();
    for (int p = 0; p < part; ++p) {
      for (int q = 0; q < done; ++q) {
        butterfly<Radix>([&](int j) HWY_ATTR { return from[q + done * (p + j * part)]; },
                         [&](int j, const Complex& value) HWY_ATTR {
                           const int turn = j * p * done;
                           if (j == 0) return to.set(q + done * Radix * p, value);
                           to.set(q + done * (Radix * p + j), value * Complex{hn::Set(floats, cosines[turn]),
                                                                              hn::Set(floats, sines[turn])});
                         });
      }
    }
    return part;
  }

  /// For the least factor of `left`, by the transform's definition.
  int prime_pass(int left) {
    int radix = 7;
    while (left % radix != 0) ++radix;
    const int done = axis_.size / left;
    const int part = left / radix;
    const auto root = [&](int turn) HWY_ATTR {
      return Complex{hn::Set(floats, axis_.cosines[turn]), hn::Set(floats, axis_.sines[turn])};
    };
    for (int k = 0; k < part * done; ++k) {
      const int p = k / done;
      for (int j = 0; j < radix; ++j) {
        Complex sum = signal[k];
        for (int i = 1, turn = j; i < radix; ++i, turn += turn + j < radix ? j : j - radix)
          sum = sum + signal[k + i * part * done] * root(turn * part * done);
        spare_.set(k % done + done * (radix * p + j), sum * root(j * p * done));
      }
    }
    return part;
  }

  const drift::Axis& axis_;
  Signal spare_{};
};

}  // namespace colluvia::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
