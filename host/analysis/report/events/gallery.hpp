// Draws the figures of one recording's events while it is measured, and then enters the events in a
// casebook.
#pragma once

#include "host/analysis/report/events/casebook.hpp"
#include "host/formats/recording/status_changes.hpp"
#include "host/measure/listener.hpp"

namespace sagitta::report {

class EventGallery final : public Listener {
 public:
  // `store` is the one that gets the recording's events. It must outlive the gallery.
  EventGallery(Database& store, std::vector<recording::StatusChannel> status);

  void on_interval(const Interval& /*interval*/) override {}
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& /*loss*/) override {}

  std::string figures_of(Event event, const Setup& setup);

 private:
  Database& store_;
  std::vector<recording::StatusChannel> status_;
};

// Enters the store's events under the recording's number. Without a gallery they have no figures.
void enter_events(Casebook& book, int64_t number, Database& store, const Setup& setup,
                  EventGallery* gallery);

}  // namespace sagitta::report
