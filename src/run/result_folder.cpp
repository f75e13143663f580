#include "run/result_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdio>

#include "core/error.hpp"
#include "core/threads.hpp"
#include "run/summary.hpp"

namespace colluvia {
namespace {

namespace fs = std::filesystem;

bool present(const Path& path) { return fs::exists(fs::symlink_status(path)); }

/// Where the staged files wait just before, and the earlier ones just after, the folders are swapped.
Path swap_place(const Path& folder) {
  return folder.parent_path() / ("." + folder.filename().string() + ".colluvia");
}

void require_room(const Path& folder, const std::string& name, const std::set<std::string>& earlier) {
  if (!present(folder / name) || earlier.contains(name)) return;
  refuse(
      "{}: is in the way of a result, and Colluvia did not write it; move it, or choose another folder with "
      "-o",
      (folder / name).string());
}

}  // namespace

ResultFolder::ResultFolder(const Path& folder, std::vector<std::string> names,
                           const std::vector<Path>& inputs)
    : names_(std::move(names)), inputs_(inputs) {
  require_local(folder.string());
  std::error_code error;
  if (fs::exists(folder, error) && !fs::is_directory(folder))
    refuse("{}: is a file, so it cannot be the results' folder", folder.string());
  created_ = fs::create_directories(folder, error);
  if (!error) {
    folder_ = fs::canonical(folder);
    work_ = folder_ / ".colluvia";
    fs::create_directory(work_, error);
  }
  if (error == std::errc::no_space_on_device)
    throw std::system_error(error, "cannot write to " + folder.string());
  if (error)
    refuse("{}: cannot be written to: {}; choose another folder with -o", folder.string(), error.message());
  lock();
  try {
    roll_back();
    fs::remove_all(swap_place(folder_), error);
    fs::remove_all(work_ / "new");
    fs::create_directory(work_ / "new");
    check_room(listed_files(folder_));
  } catch (...) {
    release();
    throw;
  }
}

ResultFolder::~ResultFolder() { release(); }

void ResultFolder::lock() {
  lock_ = ::open(folder_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (::flock(lock_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return;
  ::close(lock_);
  refuse("{}: another run is writing to this folder", folder_.string());
}

void ResultFolder::release() noexcept {
  std::error_code ignored;
  if (!work_.empty() && !fs::exists(work_ / "previous", ignored)) {
    for (const char* part : {"new", "backup"}) fs::remove_all(work_ / part, ignored);
    ::rmdir(work_.c_str());
  }
  if (created_) ::rmdir(folder_.c_str());
  ::close(lock_);
}

void ResultFolder::check_room(const std::set<std::string>& earlier) const {
  for (const std::string& name : names_) require_room(folder_, name, earlier);
  for (const Path& input : inputs_) {
    const std::string name = input.filename().string();
    if (input.parent_path() == folder_ && earlier.contains(name) && name != scenario_file) {
      refuse(
          "{}: is an input of this run, and the new results would replace it; choose another folder with -o",
          input.string());
    }
  }
}

void ResultFolder::check_room_for(const std::string& name) const {
  if (present(folder_ / name)) require_room(folder_, name, listed_files(folder_));
}

void ResultFolder::add(const std::vector<std::string>& names) {
  const std::set<std::string> known(names_.begin(), names_.end());
  std::ranges::copy_if(names, std::back_inserter(names_),
                       [&](const std::string& name) { return !known.contains(name); });
}

void ResultFolder::commit() {
  const std::set<std::string> earlier = listed_files(folder_);
  check_room(earlier);
  parallel_for(names_.size(), [&](std::size_t i) { flush_to_disk(staged(names_[i])); });
  if (swap_folders(earlier)) return;
  try {
    move_files_in(earlier);
  } catch (...) {
    roll_back();
    throw;
  }
  std::error_code ignored;
  fs::remove_all(work_, ignored);
}

bool ResultFolder::swap_folders(const std::set<std::string>& earlier) {
  const auto ours = [&](const fs::directory_entry& entry) {
    return entry.path() == work_ || earlier.contains(entry.path().filename());
  };
  if (!std::all_of(fs::directory_iterator(folder_), {}, ours) || fs::equivalent(folder_, fs::current_path()))
    return false;
  const Path aside = swap_place(folder_);
  std::error_code error;
  fs::permissions(work_ / "new", fs::status(folder_).permissions(), error);
  // Both steps fail on a mount point, in a folder that is not ours, or on a file system that cannot swap.
  fs::rename(work_ / "new", aside, error);
  if (error) return false;
  if (::renameat2(AT_FDCWD, aside.c_str(), AT_FDCWD, folder_.c_str(), RENAME_EXCHANGE) != 0) {
    fs::rename(aside, work_ / "new");
    return false;
  }
  work_.clear();
  flush_to_disk(folder_);
  fs::remove_all(aside, error);
  return true;
}

// `previous` exists exactly while the folder may hold a mixture. It has the earlier files, and the new
// summary under another name to tell which files are new.
void ResultFolder::move_files_in(const std::set<std::string>& earlier) const {
  const Path backup = work_ / "backup";
  fs::remove_all(backup);
  fs::create_directories(backup / "incoming");
  for (const std::string& name : earlier) link_or_copy(folder_ / name, backup / name);
  link_or_copy(staged(summary_file), backup / "incoming" / summary_file);
  fs::rename(backup, work_ / "previous");

  // Without its summary a folder is no result, so that goes first and comes last.
  fs::remove(folder_ / summary_file);
  for (const std::string& name : earlier) {
    if (!present(staged(name))) fs::remove(folder_ / name);
  }
  for (const std::string& name : names_) {
    if (name != summary_file) fs::rename(staged(name), folder_ / name);
  }
  fs::rename(staged(summary_file), folder_ / summary_file);
  fs::rename(work_ / "previous", backup);
  flush_to_disk(folder_);
}

void ResultFolder::roll_back() const {
  const Path previous = work_ / "previous";
  if (!fs::exists(previous)) return;
  for (const std::string& name : listed_files(previous / "incoming", false)) fs::remove(folder_ / name);
  for (const std::string& name : listed_files(previous)) {
    fs::remove(folder_ / name);
    link_or_copy(previous / name, folder_ / name);
  }
  fs::rename(previous, work_ / "backup");
}

}  // namespace colluvia
