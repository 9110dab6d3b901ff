// Events as ID_QT_MAGDURTIME observations in primary units, after annex B of Enel GSTQ002.
#pragma once

#include "host/formats/pqdif/export/event_channels.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta::pqdif_export {

class Events {
 public:
  // The event channels must be the first definitions, so `definitions` must still be empty.
  Events(const Setup& setup, Definitions& definitions);

  // The observation has a channel for each phase that took part.
  pqdif::Observation observe(const Event& event) const;

  // The marker that follows a dip of doubtful validity in Enel's profile (5.9).
  std::optional<pqdif::Observation> dummy_dip(const Event& event) const;

  // The thresholds in force.
  std::vector<pqdif::ChannelSetting> settings() const;

 private:
  struct Part {
    uint32_t channel;
    Utc start;
    double value;
    double seconds;
  };

  uint32_t channel_of(const Event& event, const PhaseEvent& part) const;
  pqdif::Observation observation_of(const std::vector<Part>& parts, Utc start,
                                    double seconds) const;

  const Setup& setup_;
  std::vector<EventChannel> channels_;
};

// "Over Thd" for over_thd.
std::string title_of(std::string_view type);

}  // namespace sagitta::pqdif_export
