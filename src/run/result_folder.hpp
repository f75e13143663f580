#pragma once

#include <set>
#include <vector>

#include "io/files.hpp"

namespace colluvia {

/// Makes a run's files appear in their folder only when all are complete, and keeps off all files but its
/// own.
///
/// The files are written to a hidden staging folder. If the result folder holds nothing but an earlier
/// result, the two folders are swapped in one step. Otherwise the files move in one by one while links in
/// `.colluvia/previous` keep the earlier result whole; if that is cut short, the next run puts it back.
/// The folder's own files are those that its summary.json lists.
class ResultFolder {
 public:
  /// Throws InputError if one of `names` would replace a file of the user's or one of `inputs`, or if another
  /// run is writing to the folder.
  ResultFolder(const Path& folder, std::vector<std::string> names, const std::vector<Path>& inputs);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  /// For what a run keeps until it is complete. It goes with `commit`.
  [[nodiscard]] const Path& work_folder() const { return work_; }
  /// Where to write the file of this name.
  [[nodiscard]] Path staged(const std::string& name) const { return work_ / "new" / name; }
  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  /// For a file whose name was not known at the start. Throws as the constructor does.
  void check_room_for(const std::string& name) const;
  /// Such files. It ignores those that it has.
  void add(const std::vector<std::string>& names);
  void commit();

 private:
  void lock();
  void release() noexcept;
  void check_room(const std::set<std::string>& earlier) const;
  [[nodiscard]] bool swap_folders(const std::set<std::string>& earlier);
  void move_files_in(const std::set<std::string>& earlier) const;
  void roll_back() const;

  Path folder_;
  Path work_;
  std::vector<std::string> names_;
  std::vector<Path> inputs_;
  bool created_ = false;
  int lock_ = -1;
};

}  // namespace colluvia
