#include "host/analysis/import/importer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/import/site.hpp"
#include "host/analysis/import/stamp_check.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/pqdif/export/highest_values.hpp"
#include "host/formats/pqdif/walk.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/short_time.hpp"

namespace sagitta::importing {
namespace {

using namespace pqdif_import;

std::string describe_lengths(const std::set<Duration>& lengths) {
  std::vector<std::string> all;
  std::vector<std::string> combined;
  for (const Duration length : lengths) {
    all.push_back(describe_length(length));
    if (length < length_of(Period::k10Minutes) && length != length_of(Period::k10Seconds)) {
      combined.push_back(all.back());
    }
  }
  const std::string text = fmt::format("Their intervals are of {}.", fmt::join(all, " and "));
  return combined.empty() ? text
                          : fmt::format("{} The values of {} were combined into 10 min values.",
                                        text, fmt::join(combined, " and "));
}

class Importer {
 public:
  Importer(Database& store, const Order& order, const FabricFactory& make_fabric)
      : store_(store), order_(order), occurrences_(store, make_fabric, outcome_.omissions) {}

  Outcome run(std::vector<FileSurvey> files) {
    const std::string name = site_name(files, order_.config);
    look_at_store(name);
    std::vector<FileSurvey> others;
    for (FileSurvey& file : files) {
      if (file.stated_setup) {
        import_own(file, name);
      } else {
        others.push_back(std::move(file));
      }
    }
    if (others.empty()) {
      outcome_.occurrences = occurrences_.finish();
    } else {
      import_others(others, name);
    }
    return std::move(outcome_);
  }

 private:
  // Results of two origins in one period would pass for one measurement.
  void look_at_store(const std::string& name) {
    const std::vector<int64_t> ids = setups_begun_before(store_, Utc::max());
    bool has_measured = ids.empty() && first_start_from(store_, Utc::min());
    for (const int64_t id : ids) {
      const Setup setup = load_setup(store_, id);
      has_measured = has_measured || setup.origin == Origin::kMeasured;
      if (!has_measured && setup.config.name != name) {
        throw InputError(
            "the data folder holds the site {}, and the files are of {}; give each site a folder "
            "of its own",
            quote(setup.config.name), quote(name));
      }
      if (setup.origin == Origin::kOtherFiles) {
        earlier_ = {id, setup};
      } else {
        own_starts_.insert(setup.start);
      }
    }
    if (has_measured) {
      throw InputError(
          "the data folder holds results that an instrument measured; import into a folder of its "
          "own");
    }
  }

  void import_own(const FileSurvey& file, const std::string& name) {
    const Setup setup = own_setup(file, name, order_.config);
    if (own_starts_.insert(setup.start).second) {
      add_setup(store_, SetupRow::of(setup));
    }
    if (outcome_.setup.origin == Origin::kMeasured || setup.start > outcome_.setup.start) {
      outcome_.setup = setup;
    }
    read_own_file(file, setup);
  }

  // All other files of a folder share one setup, which grows with each import.
  void import_others(const std::vector<FileSurvey>& files, const std::string& name) {
    Setup setup = inferred_setup(files, name, order_.config,
                                 earlier_ ? std::optional(earlier_->second) : std::nullopt);
    TrendStaging trends;
    for (const FileSurvey& file : files) {
      setup.start = std::min(setup.start, file.earliest.value_or(Utc::max()));
      file.is_own ? read_own_file(file, setup) : read_file(file, setup, trends);
    }
    drain(trends, /*derives=*/true);
    outcome_.occurrences = occurrences_.finish();
    EventCursor events(store_, Utc::min(), Utc::max());
    for (std::optional<Event> event; outcome_.has_changed_anything() && (event = events.next());) {
      flag_intervals(store_, *event);
    }
    setup.start =
        first_start_from(
            store_, own_starts_.empty() ? Utc::min() : setup.start - length_of(Period::k2Hours))
            .value_or(setup.start);
    add_notes(files.front(), setup);
    if (outcome_.has_changed_anything()) {
      earlier_ ? replace_setup(store_, earlier_->first, SetupRow::of(setup))
               : add_setup(store_, SetupRow::of(setup));
    }
    outcome_.setup = setup;
  }

  void add_notes(const FileSurvey& file, Setup& setup) {
    std::vector<std::string> notes{
        fmt::format("The values were imported from PQDIF files{}, and were not measured here.{}",
                    file.maker.empty() ? "" : " of " + file.maker,
                    lengths_.empty() ? "" : " " + describe_lengths(lengths_))};
    if (!file.is_own) {
      notes.push_back(
          fmt::format("The files' times are taken as UTC{}, and as the {} of each interval.",
                      file.time_zone.empty() || file.time_zone == "UTC"
                          ? ""
                          : ", though they name the zone " + quote(file.time_zone),
                      order_.stamps == Stamps::kStart ? "start" : "end"));
    }
    if (!file.is_own && order_.stamps == Stamps::kStart && stamps_seem_to_be_ends(store_, setup)) {
      notes.emplace_back(
          "Their Plt fits their Pst only if the times are the intervals' ends, which `--stamps "
          "end` assumes.");
      outcome_.warnings.emplace_back(
          "the times seem to be those of the intervals' ends; if so, import into a new folder with "
          "--stamps end");
    }
    for (const std::string& known : setup.import_notes) {
      if (std::ranges::count(notes, known) == 0) {
        notes.push_back(known);
      }
    }
    setup.import_notes = notes;
  }

  // Sagitta's own intervals are whole within their file, and need not wait for the others.
  void read_own_file(const FileSurvey& file, const Setup& setup) {
    TrendStaging trends;
    read_file(file, setup, trends);
    drain(trends, /*derives=*/false);
  }

  void read_file(const FileSurvey& file, const Setup& setup, TrendStaging& trends) {
    const TrendReading reading{file.steps, setup.grid.nominal_frequency, order_.stamps};
    const auto take = [&](size_t /*number*/, const Found& found) {
      if (const auto block =
              file.is_own ? pqdif_export::read_highest_values(found) : std::nullopt) {
        add_block(*block);
        return;
      }
      for (const pqdif::Channel& channel : found.channels) {
        add_channel(found, channel, reading, trends);
      }
      occurrences_.add(found, setup);
    };
    const auto surveyed = [](const std::string& /*cause*/) {
    };
    visit_pqdif(file.path, {.on_observation = take, .on_doubt = surveyed, .on_damage = surveyed});
  }

  void add_channel(const Found& found, const pqdif::Channel& channel, const TrendReading& reading,
                   TrendStaging& trends) {
    const ChannelKind kind = kind_of(found, channel);
    if (kind == ChannelKind::kOther) {
      outcome_.omissions.add("channels that are no trend, event or waveform",
                             channel.definition->name);
    }
    if (kind != ChannelKind::kTrend) {
      return;
    }
    for (const TrendSeries& series : read_trend(found, channel, reading, outcome_.omissions)) {
      trends.add(series);
      if (!series.points.empty()) {
        lengths_.insert(series.length);
      }
    }
  }

  void add_block(const ShortTimeBlock& block) {
    if (!load_short_time(store_, block.start, block.start + Duration(1), Utc::max())) {
      save_short_time(store_, block);
      outcome_.added_blocks +=
          load_short_time(store_, block.start, block.start + Duration(1), Utc::max()) ? 1 : 0;
    }
  }

  void drain(TrendStaging& trends, bool derives) {
    trends.drain(derives, outcome_.omissions, [this](std::vector<Interval> intervals) {
      merge_intervals(store_, std::move(intervals), outcome_.intervals);
    });
  }

  Database& store_;
  const Order& order_;
  Outcome outcome_{};
  OccurrenceImport occurrences_;
  std::optional<std::pair<int64_t, Setup>>
      earlier_;  // The store's setup of other files, with its id
  std::set<Utc> own_starts_;
  std::set<Duration> lengths_;  // Of the files' intervals
};

}  // namespace

bool Outcome::has_changed_anything() const {
  return !intervals.added.empty() || !occurrences.added_events.empty() ||
         intervals.extended + occurrences.extended_events + occurrences.added_waveforms +
                 added_blocks >
             0;
}

Outcome import_files(Database& store, std::vector<FileSurvey> files, const Order& order,
                     const FabricFactory& make_fabric) {
  Transaction transaction(store);
  Outcome outcome = Importer(store, order, make_fabric).run(std::move(files));
  if (outcome.has_changed_anything()) {
    transaction.commit();
  }
  return outcome;
}

}  // namespace sagitta::importing
