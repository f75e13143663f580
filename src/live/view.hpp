#pragma once

#include "io/files.hpp"
#include "live/http.hpp"

namespace colluvia::live {

class Player;

/// `colluvia view`: serves the viewer and runs the scenario for it, for as long as it exists.
class View {
 public:
  /// 0 threads uses every core, and port 0 any that is free. Throws InputError.
  View(const Path& scenario, const std::vector<std::string>& overrides, int threads, int port);
  View(const View&) = delete;
  View& operator=(const View&) = delete;
  ~View();

  [[nodiscard]] std::string address() const { return server_.address(); }

 private:
  [[nodiscard]] Reply answer(const Request& request) const;

  std::unique_ptr<Player> player_;
  LocalServer server_;
};

}  // namespace colluvia::live
