#include "run/checkpoint.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

constexpr std::string_view heading = "Colluvia checkpoint, format ";
constexpr int checkpoint_format = 1;
constexpr std::size_t hash_length = 64;
constexpr const char* file_name = "run.checkpoint";

struct Head {
  std::string instructions;
  Identity identity;
  double cpu_seconds = -1;

  void transfer(Archive& archive) { archive(instructions, identity, cpu_seconds); }
};

/// The archive's bytes.
std::string verified(std::string bytes) {
  const std::size_t line_end = bytes.find('\n');
  if (!bytes.starts_with(heading) || line_end == std::string::npos)
    refuse("is damaged: it does not begin as a checkpoint does");
  const std::optional<double> format = parse_number(bytes.substr(heading.size(), line_end - heading.size()));
  if (format > checkpoint_format) refuse("was written by a later version of Colluvia");
  const std::string hash = bytes.substr(line_end + 1, hash_length);
  bytes.erase(0, line_end + hash_length + 2);
  if (format != checkpoint_format || hash != sha256_of(bytes)) refuse("is damaged: its checksum is wrong");
  return bytes;
}

/// An empty one if the folder has no checkpoint that can be read.
Head head_in(const Path& folder) {
  try {
    Head head;
    Archive::read(verified(read_bytes(folder / file_name)), head);
    return head;
  } catch (const InputError&) {
    return {};
  }
}

void require_same(const Identity& saved, const Identity& own) {
  const auto value = [](const Identity& identity, const std::string& key) {
    return identity.contains(key) ? identity.at(key).substr(0, 80) : "not given";
  };
  std::vector<std::string> keys{"process"};
  for (const Identity* side : {&saved, &own}) {
    for (const auto& entry : *side) keys.push_back(entry.first);
  }
  for (const std::string& key : keys) {
    if (saved.contains(key) != own.contains(key) || (own.contains(key) && saved.at(key) != own.at(key)))
      refuse("is from another scenario: {} was {}, and is {}", key, value(saved, key), value(own, key));
  }
}

}  // namespace

Identity identity_of(const Scenario& scenario, const std::vector<InputFile>& inputs) {
  Identity identity = scenario.given();
  for (const char* harmless : {"title", "output.checkpoint_interval"}) identity.erase(harmless);
  if (scenario.common().setting.device != "cpu") identity["--device"] = scenario.common().setting.device;
  for (const InputFile& input : std::span(inputs).subspan(scenario.path().empty() ? 0 : 1))
    identity["the SHA-256 of " + Path(input.path).filename().string()] += input.sha256;
  return identity;
}

Checkpoint::Checkpoint(const Path& work_folder, Identity identity, bool resume, Warnings& notes)
    : folder_(work_folder / "checkpoint"),
      aside_(work_folder / "checkpoint.earlier"),
      identity_(std::move(identity)) {
  tidy();
  if (exists()) choose(resume, notes);
  if (resume && !exists())
    notes.add("There is no checkpoint to resume from, so the run starts at its beginning.");
  std::filesystem::create_directory(folder_);
}

void Checkpoint::choose(bool resume, Warnings& notes) const {
  namespace fs = std::filesystem;
  const Head earlier = head_in(aside_);
  const Head last = earlier.identity.empty() ? Head{.instructions = "", .identity = {}, .cpu_seconds = 0}
                                             : head_in(folder_);
  if (!resume) {
    fs::remove_all(earlier.cpu_seconds > last.cpu_seconds ? folder_ : aside_);
    if (exists()) fs::rename(folder_, aside_);
    notes.add(
        "The folder has an unfinished run's checkpoint, and without --resume this run starts again. Until it "
        "ends, you can stop it and resume the other.");
  } else if (earlier.identity == identity_ &&
             (last.identity != identity_ || earlier.cpu_seconds > last.cpu_seconds)) {
    const Path between = folder_.string() + ".swap";
    fs::remove_all(between);
    fs::rename(folder_, between);
    fs::rename(aside_, folder_);
    fs::rename(between, aside_);
  }
}

Path Checkpoint::file() const { return folder_ / file_name; }

Checkpoint::~Checkpoint() { tidy(); }

bool Checkpoint::exists() const {
  std::error_code ignored;
  return std::filesystem::exists(file(), ignored);
}

void Checkpoint::tidy() const noexcept {
  if (exists()) return;
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
  std::filesystem::rename(aside_, folder_, ignored);
}

void Checkpoint::save(double cpu_seconds, const Transfer& transfer) const {
  Archive archive;
  Head head{instruction_set(), identity_, cpu_seconds};
  archive(head);
  transfer(archive);

  const Path part = folder_ / "run.part";
  OutputFile output(part);
  output.write(fmt::format("{}{}\n{}\n", heading, checkpoint_format, sha256_of(archive.bytes())));
  output.write(archive.bytes());
  output.close();
  flush_to_disk(part);
  std::filesystem::rename(part, file());
  flush_to_disk(folder_);
}

double Checkpoint::restore(const Transfer& transfer, Warnings& notes) const {
  std::string bytes = read_bytes(file());
  try {
    Archive archive(verified(std::move(bytes)));
    Head head;
    archive(head);
    require_same(head.identity, identity_);
    transfer(archive);
    if (head.instructions != instruction_set())
      notes.add(
          "The checkpoint was made with {} and this processor has {}, so the last bits may differ from an "
          "unbroken run's.",
          head.instructions, instruction_set());
    return head.cpu_seconds;
  } catch (const InputError& error) {
    refuse("{}: {}; to start again, leave out --resume", file().string(), error.what());
  }
}

}  // namespace colluvia
