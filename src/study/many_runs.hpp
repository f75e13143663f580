#pragma once

#include "scenario/scenario.hpp"

namespace colluvia {

/// What ensembles and calibrations share: each piece is a whole run of a changed scenario.
class ManyRuns : public Simulation, public Divisible {
 public:
  explicit ManyRuns(const Scenario& base) : base_(base) {}

  /// One run after the other. A Crew does several at once.
  bool advance(Sink& sink) final;
  Divisible* divisible() final { return this; }
  [[nodiscard]] std::size_t at_once() const final;
  [[nodiscard]] double progress() const final {
    return static_cast<double>(finished()) / static_cast<double>(runs());
  }
  [[nodiscard]] double memory() const override;

  [[nodiscard]] Frame frame() const final { return {}; }
  [[nodiscard]] Stage stage() const final;
  [[nodiscard]] Scene scene() const final;

 protected:
  [[nodiscard]] virtual std::size_t runs() const = 0;
  [[nodiscard]] virtual std::size_t finished() const = 0;

  /// Runs the scenario to its end. Throws if it fails, and Interrupted if it is stopped.
  Results run_through(Scenario& scenario, const Stopped& stopped, Sink* sink = nullptr) const;
  /// What went wrong in `work`, or nothing. It lets Interrupted through.
  static std::string failure_of(const std::function<void()>& work);

  const Scenario& base_;
};

}  // namespace colluvia
