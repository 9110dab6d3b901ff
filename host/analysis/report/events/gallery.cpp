#include "host/analysis/report/events/gallery.hpp"

#include "host/analysis/report/events/figures.hpp"
#include "host/storage/store/events.hpp"

namespace sagitta::report {

EventGallery::EventGallery(Database& store, std::vector<recording::StatusChannel> status)
    : store_(store), status_(std::move(status)) {
  store_.run("CREATE TABLE figures (waveform_id TEXT PRIMARY KEY, html TEXT)");
}

void EventGallery::on_event(const Event& /*event*/, const Waveform* waveform) {
  if (waveform != nullptr) {
    store_.run("REPLACE INTO figures VALUES (?, ?)", waveform->id,
               waveform_figures(*waveform, status_));
  }
}

std::string EventGallery::figures_of(Event event, const Setup& setup) {
  event.traces = load_traces(store_, event.id);
  Statement drawn =
      store_.query("SELECT html FROM figures WHERE waveform_id = ?", event.waveform_id);
  return rms_figure(event, setup) + (drawn.step() ? drawn.text(0) : "");
}

void enter_events(Casebook& book, int64_t number, Database& store, const Setup& setup,
                  EventGallery* gallery) {
  for (EventCursor events(store, Utc::min(), Utc::max());
       const std::optional<Event> event = events.next();) {
    book.add(number, *event, gallery != nullptr ? gallery->figures_of(*event, setup) : "");
  }
}

}  // namespace sagitta::report
