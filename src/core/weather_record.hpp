#pragma once

#include <map>
#include <string>
#include <vector>

namespace colluvia {

/// What a weather station measured, in SI. A value that is missing is NaN.
struct WeatherRecord {
  struct Row {
    double time;  ///< from the first row
    double speed;
    double from;  ///< degrees clockwise from north
    double temperature;
    double precipitation;  ///< m of water, in this row's time
  };

  /// The number or the heading of each column that is not to be found by its usual names.
  std::map<std::string, std::string> columns;
  std::vector<Row> rows;

  /// The median time from one row to the next.
  double interval = 0;
};

}  // namespace colluvia
