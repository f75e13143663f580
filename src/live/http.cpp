#include "live/http.hpp"

#include <httplib.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <poll.h>

#include <future>

#include "core/error.hpp"

namespace colluvia::live {
namespace {

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t largest_request = 16'384;  // with its headers
constexpr std::size_t largest_body = 1'024;

/// One request's connection. The library's own bounds neither the headers nor the time that they may take.
class BoundedStream final : public httplib::Stream {
 public:
  explicit BoundedStream(socket_t socket) : socket_(socket) {}

  [[nodiscard]] bool is_readable() const override {
    const auto left =
        std::chrono::duration_cast<std::chrono::milliseconds>(deadline_ - std::chrono::steady_clock::now());
    return left.count() > 0 && ready(POLLIN, static_cast<int>(left.count()));
  }
  [[nodiscard]] bool is_writable() const override { return ready(POLLOUT, 5000); }

  ssize_t read(char* into, std::size_t size) override {
    if (taken_ == held_) {
      if (held_ == bytes_.size() || !is_readable()) return -1;
      const ssize_t more = recv(socket_, &bytes_[held_], bytes_.size() - held_, 0);
      if (more <= 0) return more;
      held_ += static_cast<std::size_t>(more);
    }
    size = std::min(size, held_ - taken_);
    std::copy_n(&bytes_[std::exchange(taken_, taken_ + size)], size, into);
    return static_cast<ssize_t>(size);
  }
  ssize_t write(const char* from, std::size_t size) override {
    return is_writable() ? send(socket_, from, size, MSG_NOSIGNAL) : -1;
  }

  /// Closing on bytes that were not read would reset the connection, and the reply might be lost.
  void drain() {
    shutdown(socket_, SHUT_WR);
    for (int rounds = 0;
         rounds < 256 && ready(POLLIN, 20) && recv(socket_, bytes_.data(), bytes_.size(), 0) > 0;)
      ++rounds;
  }

  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  [[nodiscard]] socket_t socket() const override { return socket_; }

 private:
  [[nodiscard]] bool ready(short event, int milliseconds) const {
    pollfd wanted{socket_, event, 0};
    return poll(&wanted, 1, milliseconds) > 0;
  }

  socket_t socket_;
  std::chrono::steady_clock::time_point deadline_ =
      std::chrono::steady_clock::now() + std::chrono::seconds(2);
  std::array<char, largest_request> bytes_{};
  std::size_t held_ = 0;
  std::size_t taken_ = 0;
};

std::string new_token() {
  std::array<unsigned char, 16> bytes{};
  if (RAND_bytes(bytes.data(), static_cast<int>(bytes.size())) != 1)
    throw std::runtime_error("cannot draw a token");
  std::string token;
  for (const unsigned char byte : bytes) token += fmt::format("{:02x}", byte);
  return token;
}

// From a provider, the library does not compress it, which on this machine would only take time.
void put_reply(Reply reply, httplib::Response& response) {
  response.status = reply.body.empty() && reply.status == 200 ? 204 : reply.status;
  if (reply.body.empty()) return;
  const std::size_t size = reply.body.size();
  response.set_content_provider(
      size, reply.type,
      [body = std::move(reply.body)](std::size_t first, std::size_t count, httplib::DataSink& sink) {
        return first + count <= body.size() && sink.write(&body[first], count);
      });
}

}  // namespace

class LocalServer::Engine final : public httplib::Server {
 public:
  Engine(int wanted_port, LocalServer::Handler handler) : handler_(std::move(handler)) {
    // The library's default would let another program listen on the same port.
    set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    set_tcp_nodelay(true);
    set_payload_max_length(largest_body);
    new_task_queue = [] { return new httplib::ThreadPool(12); };
    set_default_headers({{"Cache-Control", "no-store"},
                         {"Referrer-Policy", "same-origin"},
                         {"X-Content-Type-Options", "nosniff"},
                         {"X-Frame-Options", "DENY"}});
    set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
      const std::optional<Reply> refusal = objection(request);
      if (!refusal && request.method == "POST")
        return HandlerResponse::Unhandled;  // its body has yet to be read
      put_reply(refusal ? *refusal : answer(request), response);
      return HandlerResponse::Handled;
    });
    Post("/[a-z]{1,20}", [this](const httplib::Request& request, httplib::Response& response) {
      put_reply(answer(request), response);
    });

    port = wanted_port == 0                      ? bind_to_any_port(loopback)
           : bind_to_port(loopback, wanted_port) ? wanted_port
                                                 : -1;
    if (port < 0)
      refuse("cannot listen on port {}; choose another with --port, or leave that out", wanted_port);
    listener_ = std::async(std::launch::async, [this] { listen_after_bind(); });
  }
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  // It cannot be stopped before it has begun to listen.
  ~Engine() override {
    while (!is_running() && listener_.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready) {
    }
    stop();
    listener_.wait();
  }

  const std::string token = new_token();
  int port = 0;

 private:
  bool process_and_close_socket(socket_t socket) override {
    BoundedStream stream(socket);
    bool closed = false;
    const bool served =
        process_request(stream, true, closed, [](httplib::Request& request) { request.ranges.clear(); });
    stream.drain();
    close(socket);
    return served;
  }

  // The Host keeps out a site whose name was made to point here, and the Origin any other site's scripts.
  [[nodiscard]] std::optional<Reply> objection(const httplib::Request& request) const {
    const std::string host = request.get_header_value("Host");
    if (request.get_header_value_count("Host") != 1 ||
        (host != fmt::format("{}:{}", loopback, port) && host != fmt::format("localhost:{}", port)))
      return Reply{.body = "this server answers only to its own address", .status = 403};
    if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host)
      return Reply{.body = "this server answers only its own page", .status = 403};
    const std::string given = request.get_param_value("token");
    if (given.size() != token.size() || CRYPTO_memcmp(given.data(), token.data(), token.size()) != 0)
      return Reply{.body = "open the whole address that colluvia printed, with its token", .status = 403};
    if (request.get_header_value<std::uint64_t>("Content-Length") > largest_body ||
        request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding"))
      return Reply{.body = fmt::format("a body must be plain, and at most {} bytes", largest_body),
                   .status = 413};
    return std::nullopt;
  }

  [[nodiscard]] Reply answer(const httplib::Request& request) const {
    try {
      return handler_(
          {request.method, request.path, {request.params.begin(), request.params.end()}, request.body});
    } catch (const InputError& error) {
      return {.body = error.what(), .status = 400};
    } catch (const std::exception& error) {
      return {.body = error.what(), .status = 500};
    }
  }

  LocalServer::Handler handler_;
  std::future<void> listener_;
};

LocalServer::LocalServer(int port, Handler handler)
    : engine_(std::make_unique<Engine>(port, std::move(handler))) {}
LocalServer::~LocalServer() = default;

std::string LocalServer::address() const {
  return fmt::format("http://{}:{}/?token={}", loopback, engine_->port, engine_->token);
}

}  // namespace colluvia::live
