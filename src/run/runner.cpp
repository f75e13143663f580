#include "run/runner.hpp"

#include "core/machine.hpp"
#include "core/strings.hpp"

namespace colluvia {
namespace {

Summary summarize(const Results& results, const Scenario& scenario) {
  Summary summary;
  summary.warnings = scenario.warnings().messages();
  for (const Figure& figure : results.figures) {
    summary.results[figure.key] = figure.value;
    if (figure.headline)
      summary.headlines.emplace_back(
          trim(fmt::format("{}: {} {}", figure.label, readable(figure.value), figure.unit)));
  }
  if (!scenario.common().ensemble.is_whole() && !scenario.drawn().empty())
    summary.headlines.push_back("Drawn for this run: " + scenario.drawn());
  if (!results.device_name.empty()) summary.headlines.push_back("Device: " + results.device_name);
  return summary;
}

int threads_for(const RunOptions& options) {
  if (options.threads < 0 || options.threads > 1024) refuse("the number of threads must be from 1 to 1024");
  return options.threads > 0 ? options.threads : available_threads();
}

std::unique_ptr<Job> read_job(const Path& path, const RunOptions& options,
                              const std::vector<std::string>& overrides, bool calibrate) {
  return std::make_unique<Job>(std::make_unique<Scenario>(path, overrides, options.text, options.device),
                               calibrate);
}

/// All ranks must agree on this, or their pieces would not fit together.
std::string fingerprint(Job& job) {
  return sha256_of(Archive::of(job.identity(), instruction_set(), std::string(version())));
}

}  // namespace

Runner::Runner(Path scenario, RunOptions options, Ranks* ranks)
    : path_(std::move(scenario)),
      options_(std::move(options)),
      fleet_(ranks != nullptr ? std::optional<Fleet>(std::in_place, *ranks) : std::nullopt),
      threads_(threads_for(options_)) {
  earlier_.threads = threads_for(options_);
  earlier_.ranks = ranks != nullptr ? ranks->count() : 1;
  if (options_.calibrate && options_.resume) refuse("a calibration has no checkpoints to resume from");
  if (options_.calibrate) options_.checkpoints = false;
  threads_.run([&] {
    start(options_.overrides, options_.calibrate);
    if (options_.resume && has_checkpoint())
      earlier_.cpu_seconds =
          writer_->checkpoint().restore([&](Archive& archive) { transfer(archive); }, notes_);
    if (fleet_) fleet_->muster(fingerprint(*job_));
  });
  Divisible* pieces = job_->simulation().divisible();
  if (fleet_ && pieces == nullptr) {
    notes_.add(
        "Only ensembles, calibrations and rockfall are shared among ranks; this run has rank 0 alone.");
    fleet_->dismiss();
  }
  if (pieces != nullptr && (fleet_ || !job_->is_single()))
    crew_ = std::make_unique<Crew>(*pieces, earlier_.threads, fleet_ ? &*fleet_ : nullptr);
}

void Runner::assist(const Path& scenario, const RunOptions& options, Ranks& ranks) {
  std::unique_ptr<Job> job;
  Readiness readiness;
  try {
    job = read_job(scenario, options, options.overrides, options.calibrate);
    readiness = {job->simulation().divisible(), fingerprint(*job)};
  } catch (const std::exception& error) {
    readiness.problem = error.what();
  }
  colluvia::assist(ranks, readiness, threads_for(options));
}

void Runner::start(const std::vector<std::string>& overrides, bool calibrate) {
  std::unique_ptr<Job> job = read_job(path_, options_, overrides, calibrate);
  if (job_) {
    Warnings warnings;
    Results found = job_->simulation().results(warnings);
    job->add(std::move(found), warnings);
  }
  stop_if_asked();
  writer_.reset();
  job_ = std::move(job);
  if (!options_.output.empty())
    writer_ = std::make_unique<Writer>(options_.output, *job_, options_.resume, notes_);
}

void Runner::start_best_trial() {
  std::vector<std::string> overrides = options_.overrides;
  std::ranges::move(job_->calibration()->best(), std::back_inserter(overrides));
  crew_.reset();
  start(overrides, false);
}

std::vector<std::string> Runner::describe() const {
  std::vector<std::string> lines = job_->describe();
  lines.insert(lines.begin(), "Process: " + job_->scenario().process().name());
  lines.push_back(fmt::format("Memory: about {} of {}", readable_bytes(job_->memory()),
                              readable_bytes(available_memory())));
  return lines;
}

void Runner::append(const std::string& file, std::span<const Table> parts) {
  if (writer_) writer_->append(file, parts);
}

void Runner::record(const Frame& frame) {
  if (writer_) writer_->record(frame);
}

bool Runner::look(double time) {
  time_ = time;
  if (writer_) writer_->look(time);
  return time < until_;
}

void Runner::stop_if_asked() const {
  if (options_.interrupted && options_.interrupted()) throw Interrupted();
}

void Runner::attempt(const std::function<void()>& work) {
  try {
    threads_.run(work);
  } catch (const Interrupted&) {
    save();
    throw;
  }
}

bool Runner::advance(double until) {
  if (summary_) return false;
  until_ = until;
  bool more = false;
  attempt([&] {
    stop_if_asked();
    more = crew_ ? crew_->advance(*this) : job_->simulation().advance(*this);
    unsaved_ = true;
    if (!more && fleet_) fleet_->dismiss();
    if (!more && job_->calibration() != nullptr) {
      start_best_trial();
      more = true;
    }
    const std::chrono::duration<double> since = Clock::now() - saved_;
    if (since.count() >= job_->scenario().common().checkpoint_interval) save();
  });
  return more;
}

double Runner::progress() const {
  const double share = job_->simulation().progress();
  if (!options_.calibrate) return share;
  return job_->calibration() != nullptr ? 0.98 * share : 0.98 + 0.02 * share;
}

void Runner::steer(const std::string& assignment) {
  if (summary_) refuse("the run is finished");
  threads_.run([&] { job_->steer(assignment, time_); });
  // No scenario leads to the state that it has now.
  options_.checkpoints = false;
}

void Runner::transfer(Archive& archive) {
  double wall_seconds = work().wall_seconds;
  archive(wall_seconds, time_, job_->simulation(), *writer_);
  if (archive.restoring()) earlier_.wall_seconds = wall_seconds;
}

void Runner::save() {
  if (!options_.checkpoints || !writer_ || !unsaved_) return;
  writer_->checkpoint().save(work().cpu_seconds, [&](Archive& archive) { transfer(archive); });
  saved_ = Clock::now();
  unsaved_ = false;
}

Work Runner::work() const {
  Work sum = earlier_;
  sum.cpu_seconds +=
      static_cast<double>(std::clock() - cpu_start_) / CLOCKS_PER_SEC + (fleet_ ? fleet_->cpu_seconds() : 0);
  sum.wall_seconds += std::chrono::duration<double>(Clock::now() - wall_start_).count();
  return sum;
}

void Runner::read(const std::function<void(const Results&)>& use) const {
  threads_.run([&] {
    Warnings provisional;
    use(job_->results(provisional));
  });
}

Summary Runner::finish() {
  while (advance()) {
  }
  if (summary_) return *summary_;
  if (crew_) earlier_.merge_seconds = crew_->merge_seconds();
  crew_.reset();
  Summary summary;
  attempt([&] {
    const Results results = job_->results(job_->scenario().warnings());
    summary = summarize(results, job_->scenario());
    if (writer_) summary.files = writer_->finish(results, [&] { return work(); }, [&] { stop_if_asked(); });
  });
  writer_.reset();
  return summary_.emplace(summary);
}

}  // namespace colluvia
