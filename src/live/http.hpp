#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

namespace colluvia::live {

struct Request {
  std::string method;
  std::string path;
  std::map<std::string, std::string> query;
  std::string body;
};

struct Reply {
  std::string body{};
  const char* type = "text/plain; charset=utf-8";
  int status = 200;
};

/// An HTTP server for one person on this machine. It listens on the loopback interface, and hands on only
/// those small requests that have its token and come from its own page.
class LocalServer {
 public:
  /// It is called on several threads. An InputError becomes a reply of 400.
  using Handler = std::function<Reply(const Request&)>;

  /// Port 0 takes any that is free. Throws InputError if it cannot listen.
  LocalServer(int port, Handler handler);
  LocalServer(const LocalServer&) = delete;
  LocalServer& operator=(const LocalServer&) = delete;
  ~LocalServer();

  /// With the token.
  [[nodiscard]] std::string address() const;

 private:
  class Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace colluvia::live
