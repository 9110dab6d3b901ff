#include "host/outputs/iec61850/report_journal.hpp"

#include "host/base/log.hpp"
#include "host/base/packing.hpp"
#include "host/base/system_clock.hpp"
#include "host/storage/store/progress.hpp"

namespace sagitta::iec61850 {
namespace {

constexpr const char* kReportPieces = "checkpoint reports 1";
constexpr std::chrono::minutes kSavePause(1);
constexpr size_t kLargestJournal = size_t{1} << 20;

}  // namespace

void ReportJournal::begin_with(Ied* ied) try {
  if (std::exchange(is_first_, false) && ied != nullptr) {
    for (const std::string& piece : load_progress(store_, kReportPieces)) {
      if (SavedReports saved; unpack_state(piece, saved)) {
        ied->restore(std::move(saved));
      }
    }
    save(*ied, ReportBuffer::Extent::kAll);  // A kill from now on is known to be one
  } else {
    journal_bytes_.reset();
    erase_progress(store_, kReportPieces);
  }
} catch (const DatabaseError& error) {
  log_error("the buffered reports are not kept: {}", error.what());
}

void ReportJournal::save_if_due(Ied& ied) {
  if (steady_clock() >= next_save_) {
    const bool needs_all = journal_bytes_.value_or(kLargestJournal) >= kLargestJournal;
    save(ied, needs_all ? ReportBuffer::Extent::kAll : ReportBuffer::Extent::kNews);
  }
}

void ReportJournal::save_at_stop(Ied& ied) try {
  save(ied, ReportBuffer::Extent::kAllAtStop);
} catch (const DatabaseError& error) {
  log_error("the latest buffered reports are lost: {}", error.what());
}

void ReportJournal::save(Ied& ied, ReportBuffer::Extent extent) {
  next_save_ = steady_clock() + kSavePause;
  const bool is_news = extent == ReportBuffer::Extent::kNews;
  std::string piece = pack_state(ied.save(extent));
  if (!is_news || piece != last_piece_) {
    const size_t before = std::exchange(journal_bytes_, std::nullopt).value_or(0);
    save_progress(store_, {kReportPieces, piece, is_news ? INT32_MAX : 1});
    journal_bytes_ = is_news ? before + piece.size() : 0;
    last_piece_ = is_news ? std::move(piece) : "";
  }
}

}  // namespace sagitta::iec61850
