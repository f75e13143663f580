#pragma once

#include "process/water/particles.hpp"

namespace colluvia::water {

/// The live view's pointer. It drags the body that it first touches, or else stirs the water.
class Hand {
 public:
  /// At a place in cells.
  void hold(Vec2 place, const std::vector<Body>& bodies);
  void let_go() { holding_ = false; }

  /// Brings what it holds toward the pointer, in a step of `dt`.
  void act(const Section& section, double dt, std::vector<Body>& bodies, std::vector<Particle>& particles);

 private:
  bool holding_ = false;
  std::size_t body_ = 0;  ///< beyond the last if it holds water
  Vec2 pointer_;
  Vec2 place_;  ///< where it has come to; on a body, from its centre
};

}  // namespace colluvia::water
