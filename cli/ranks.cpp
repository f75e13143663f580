#include "ranks.hpp"

#include <cstdlib>
#include <list>

#include "core/threads.hpp"

#ifdef COLLUVIA_MPI
#include <mpi.h>
#endif

namespace colluvia::cli {
namespace {

// MPI takes a good part of a second to start, so it is left alone unless a launcher has said that it is
// wanted. NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet
bool is_launched() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::string_view(size) != "1";
  }
  return std::getenv("PMIX_RANK") != nullptr;
}
// NOLINTEND(concurrency-mt-unsafe)

#ifdef COLLUVIA_MPI
/// No call blocks: MPI waits by spinning, which would take a core from the work.
class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &own_);
    MPI_Comm_size(MPI_COMM_WORLD, &count_);
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override {
    for (Sending& sending : sending_)
      MPI_Wait(&sending.request, MPI_STATUS_IGNORE);  // NOLINT(clang-analyzer-optin.mpi.*)
    MPI_Finalize();
  }

  [[nodiscard]] int own() const override { return own_; }
  [[nodiscard]] int count() const override { return count_; }
  [[nodiscard]] static int on_this_machine() {
    MPI_Comm machine{};
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    int size = 1;
    MPI_Comm_size(machine, &size);
    MPI_Comm_free(&machine);
    return size;
  }

  void send(int to, std::string bytes) override {
    if (bytes.size() > INT32_MAX) {
      fmt::print(stderr,
                 "colluvia: a piece's results exceed the 2 GB that a rank can send; run it without MPI\n");
      MPI_Abort(MPI_COMM_WORLD, 1);
    }
    Sending& sending = sending_.emplace_back(Sending{std::move(bytes)});
    MPI_Isend(sending.bytes.data(), static_cast<int>(sending.bytes.size()), MPI_BYTE, to, 0, MPI_COMM_WORLD,
              &sending.request);
  }

  std::optional<Message> receive() override {
    sending_.remove_if([](Sending& sending) {
      int sent = 0;
      MPI_Test(&sending.request, &sent, MPI_STATUS_IGNORE);
      return sent != 0;
    });
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
    if (waiting == 0) return std::nullopt;
    int size = 0;
    MPI_Get_count(&status, MPI_BYTE, &size);
    Message message{status.MPI_SOURCE, std::string(size, '\0')};
    MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return message;
  }

 private:
  struct Sending {
    std::string bytes;
    MPI_Request request{};
  };

  int own_ = 0;
  int count_ = 1;
  std::list<Sending> sending_;
};
#endif

}  // namespace

Launch join_launch() {
  if (!is_launched()) return {};
#ifdef COLLUVIA_MPI
  auto ranks = std::make_unique<MpiRanks>();
  if (ranks->count() == 1) return {};
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / MpiRanks::on_this_machine();
  return {std::move(ranks), std::clamp(share, 1, available_threads())};
#else
  refuse(
      "this build has no MPI; use the Debian package, or install libopenmpi-dev and build from the source");
#endif
}

}  // namespace colluvia::cli
