#pragma once

#include "model/simulation.hpp"
#include "scenario/uncertainty.hpp"

namespace colluvia {

inline constexpr const char* members_file = "members.csv";

/// How one member went, beside its maps.
struct MemberReport {
  std::string failure;
  std::vector<std::string> warnings;
  std::vector<Figure> figures;
  Budget budget;
  std::uint64_t steps = 0;
  std::uint64_t particle_steps = 0;
  std::string device;

  void transfer(Archive& archive);
};

/// The members' inputs and figures, and what they say of each other.
class Roster {
 public:
  /// `inputs` are the keys that the members draw.
  explicit Roster(std::vector<Draw> inputs) : inputs_(std::move(inputs)) {}

  void add(std::vector<double> values, const MemberReport& report);
  [[nodiscard]] const std::vector<Draw>& inputs() const { return inputs_; }
  [[nodiscard]] std::size_t size() const { return rows_.size(); }
  [[nodiscard]] std::size_t failed() const;
  /// "member 3: why", of the first that failed.
  [[nodiscard]] std::string first_failure() const;

  void report(Results& results, Warnings& warnings) const;
  void transfer(Archive& archive);

 private:
  struct Row {
    std::vector<double> inputs;
    std::vector<double> figures;  ///< may lack the last columns
    std::string failure;

    [[nodiscard]] double figure(std::size_t column) const {
      return column < figures.size() ? figures[column] : nodata;
    }
    void transfer(Archive& archive) { archive(inputs, figures, failure); }
  };
  /// Warnings that differ only in their numbers.
  struct Complaint {
    std::string first;
    std::uint64_t member = 0;
    std::uint64_t count = 0;

    void transfer(Archive& archive) { archive(first, member, count); }
  };

  [[nodiscard]] Table table() const;
  /// An input and a figure, of each member that has the figure.
  [[nodiscard]] std::vector<Vec2> pairs(std::size_t input, std::size_t column) const;
  void add_spread(Results& results) const;
  void add_sensitivity(Results& results) const;

  std::vector<Draw> inputs_;
  std::vector<Row> rows_;
  std::map<std::string, Complaint> complaints_;
  MemberReport sum_;  ///< its figures name the columns
};

/// Spearman's, with ties at their mean rank. NaN if either side is constant.
double rank_correlation(const std::vector<Vec2>& pairs);

}  // namespace colluvia
