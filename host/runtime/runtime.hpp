// Everything that runs beside measurement, from one start of the instrument to its stop. It routes
// each result to the status, the meter, the store and the outputs.
#pragma once

#include "host/measure/events/conditions.hpp"
#include "host/measure/events/manual_trigger.hpp"
#include "host/runtime/archive.hpp"
#include "host/runtime/metering.hpp"
#include "host/runtime/store_maintenance.hpp"
#include "host/storage/samples/recorder.hpp"

namespace sagitta {

class Runtime final : public Listener {
 public:
  // The station's status must show the source and its first setup. Throws an InputError if one of
  // `endpoints` cannot be opened.
  Runtime(const Station& station, samples::Recorder::Source pace, Endpoints& endpoints);
  ~Runtime() override;

  void on_start(const Setup& setup) override;
  void on_samples(const abi::WaveformRecord& record) override { batcher_.add(record); }
  void on_window(const Window& window) override;
  void on_slice(const Slice& slice) override;
  void on_interval(const Interval& interval) override;
  void on_edge(const Event& event) override;
  bool wants_edges() const override { return true; }
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_end_waveform(const Waveform& waveform) override {
    archive_.results().on_end_waveform(waveform);
  }
  void on_inputs(Utc time, uint32_t levels) override;
  void on_loss(const Loss& loss) override { archive_.results().on_loss(loss); }
  void on_progress(const Handover& progress, bool is_last) override;
  void on_end() override;

  // For each run. The first gets what was in progress when the instrument last stopped.
  Handover* handover() { return &checkpoint_.handover; }

  // The conditions of the runs from now on.
  Conditions conditions_with(std::function<bool(Utc)> is_synchronised);

  // Returns once the meter and the samples are saved, and the PQDIF files are in rec/. Those that
  // take long are left for the next start when `keep_going` has said no.
  void close_files(bool source_has_ended, const std::function<bool()>& keep_going);

  const Station& station() const { return station_; }
  Archive& archive() { return archive_; }
  Metering& metering() { return metering_; }
  samples::Ring& ring() { return ring_; }
  ManualTrigger& trigger() { return trigger_; }
  const Outputs& outputs() const { return outputs_; }

 private:
  class Context;

  samples::Recorder::Allowance allowance_for_samples() const;

  // Each member uses only those before it, and so ends before them.
  Station station_;
  std::function<bool(Utc)> is_synchronised_;
  bool may_repeat_;
  bool has_started_ = false;
  bool has_warned_of_repeat_ = false;
  Checkpoint checkpoint_;
  ManualTrigger trigger_;
  samples::Ring ring_;
  Metering metering_;
  std::unique_ptr<Context> context_;
  Outputs outputs_;
  Archive archive_;
  samples::Recorder recorder_;
  samples::Batcher batcher_;
  std::optional<Outputs::Running> running_;
  std::optional<StoreMaintenance> maintenance_;
  std::optional<Ticker> network_rollback_;
};

}  // namespace sagitta
