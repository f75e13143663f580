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

/// The viewer's packets, compressed.
struct ViewerData {
  std::string stage;
  std::vector<std::string> layers;
  std::vector<std::string> scenes;
};

/// What has been drawn of the results.
struct Pictures {
  std::optional<MapView> view;
  std::string shared_svg;
  std::vector<std::string> figures;  ///< `view`'s of each of the results' layers
  ViewerData viewer;
};

/// One HTML file that needs nothing else.
std::string report_html(const ReportText& text, const Results& results, const Pictures& pictures);

/// A page with the style sheets and the viewer's script. It can reach no server but its own.
std::string page_html(const std::string& title, const std::string& subtitle, const char* kind,
                      const std::string& body);

}  // namespace colluvia
