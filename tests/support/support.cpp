#include "support/support.hpp"

#include "core/strings.hpp"

#include <sys/wait.h>

#include <array>
#include <cstdio>

#include "core/error.hpp"

namespace colluvia::test {

Scratch::Scratch() {
  std::string name = std::filesystem::temp_directory_path() / "colluvia-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("no scratch folder");
  path_ = name;
}

Scratch::~Scratch() {
  std::error_code ignored;
  remove_all(path_, ignored);
}

Path Scratch::write(const std::string& name, std::string_view bytes) const {
  create_directories((path_ / name).parent_path());
  write_file(path_ / name, bytes);
  return path_ / name;
}

Path source_folder() { return COLLUVIA_SOURCE; }
Path shared_folder() { return source_folder().parent_path() / "shared"; }

std::vector<std::string> examples() {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(source_folder() / "examples"))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

Path example(const std::string& name) { return source_folder() / "examples" / name / "scenario.toml"; }

namespace {

std::vector<std::string> settings_in(const char* folder, const std::string& name) {
  const std::string text = read_bytes(source_folder() / "tests" / folder / (name + ".txt"));
  const std::vector<std::string_view> lines = split(trim(text), '\n');
  return {lines.begin(), lines.end()};
}

}  // namespace

std::vector<std::string> quick_settings(const std::string& name) { return settings_in("quick", name); }
std::vector<std::string> tiny_settings(const std::string& name) { return settings_in("tiny", name); }

void expect_same_results(const Path& first, const Path& second) {
  auto one = contents(first);
  auto other = contents(second);
  for (auto* files : {&one, &other}) {
    files->erase("trajectories.gpkg");
    std::string& summary = files->at("summary.json");
    summary.erase(summary.find("\"work\""));
  }
  EXPECT_EQ(one.size(), other.size());
  for (const auto& [name, bytes] : one) EXPECT_TRUE(bytes == other[name]) << name;
}

std::string refusal(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

Exit shell(const Scratch& scratch, const std::string& line) {
  const std::string script =
      fmt::format("cd '{}' && PATH='{}':$PATH && {{ {}\n}} 2>&1", (scratch / "").string(),
                  Path(COLLUVIA_COMMAND).parent_path().string(), line);
  FILE* pipe = popen(script.c_str(), "r");
  Exit result;
  for (std::array<char, 4096> buffer{}; std::fgets(buffer.data(), buffer.size(), pipe) != nullptr;)
    result.output += buffer.data();
  const int status = pclose(pipe);
  result.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  return result;
}

std::map<std::string, std::string> contents(const Path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path().filename()] = read_bytes(entry.path());
  }
  return files;
}

}  // namespace colluvia::test
