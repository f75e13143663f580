#pragma once

#include "report/map_view.hpp"

namespace colluvia {

struct InputFile {
  std::string path;
  std::string sha256;
};

/// All that the report says beside the results.
struct ReportText {
  std::string title;
  std::string subtitle;
  std::string footer;
  std::vector<std::string> understood;
  std::vector<std::string> warnings;
  std::vector<std::string> limits;
  std::vector<InputFile> inputs;
  std::string scenario;
};

/// One HTML file that needs nothing else. `figures` has `view`'s figure of each of the results' layers.
std::string report_html(const ReportText& text, const Results& results, const std::optional<MapView>& view,
                        const std::string& shared_svg, const std::vector<std::string>& figures);

}  // namespace colluvia
