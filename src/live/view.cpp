#include "live/view.hpp"

#include "core/strings.hpp"
#include "live/player.hpp"
#include "report/report.hpp"

namespace colluvia::live {
namespace {

constexpr const char* packet_type = "application/octet-stream";

std::uint64_t count_in(const Request& request, const char* name) {
  const auto found = request.query.find(name);
  const double value = found == request.query.end() ? 0 : parse_number(found->second).value_or(-1);
  if (value < 0 || value > 1e15) refuse("{}: expected a count", name);
  return static_cast<std::uint64_t>(value);
}

// A refused value is an ordinary answer. With a status of 400, the browser would log it as a fault of the
// page.
Reply obey(Player& player, const std::string& body) {
  const Json order = Json::parse(body, nullptr, false);
  if (!order.is_object()) refuse("expected a command as a JSON object");
  Json answer = Json::object();
  try {
    player.command(order);
  } catch (const InputError& error) {
    answer["refused"] = error.what();
  }
  return {json_text(answer), "application/json"};
}

std::string live_page(Session& session) {
  const Scenario& scenario = session.scenario();
  return page_html(scenario.common().title, capitalised(scenario.process().name()) + ", live", "live",
                   "<main><div id=\"viewer\"><noscript>The live view needs JavaScript.</noscript></div>"
                   "<aside id=\"settings\"></aside></main>\n");
}

}  // namespace

View::View(const Path& scenario, const std::vector<std::string>& overrides, int threads, int port)
    : player_(std::make_unique<Player>(scenario, overrides, threads > 0 ? threads : available_threads())),
      server_(port, [this](const Request& request) { return answer(request); }) {}

View::~View() = default;

Reply View::answer(const Request& request) const {
  const std::string route = request.method + " " + request.path;
  if (route == "GET /frame")
    return {player_->frame(count_in(request, "seen"), count_in(request, "scene")), packet_type};
  if (route == "POST /command") return obey(*player_, request.body);
  if (route == "GET /") return {player_->with_session(live_page), "text/html; charset=utf-8"};
  if (route == "GET /stage") return {player_->with_session(&Session::stage_packet), packet_type};
  if (route == "GET /layer")
    return {player_->with_session(
                [&](Session& session) { return session.layer_packet(count_in(request, "index")); }),
            packet_type};
  if (route == "GET /controls")
    return {player_->with_session([](Session& session) { return json_text(session.controls()); }),
            "application/json"};
  if (route == "GET /scenario")
    return {player_->with_session([](Session& session) { return session.scenario().resolved(); }),
            "application/toml"};
  return {.body = "there is no such page", .status = 404};
}

}  // namespace colluvia::live
