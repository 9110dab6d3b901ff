// The outputs of a running instrument, and their threads.
#pragma once

#include <atomic>
#include <list>

#include "host/base/ticker.hpp"
#include "host/outputs/output.hpp"

namespace sagitta {

class Outputs {
 public:
  // Lets the outputs serve for as long as it lives.
  class Running {
   public:
    // Throws an InputError if an endpoint of the command line cannot be opened.
    Running(Outputs& outputs, const OutputContext& context);
    ~Running();

   private:
    void stop();

    Outputs& outputs_;
    std::list<Ticker> tickers_;
  };

  // The outputs take results from now on, but open nothing yet.
  void make(const std::vector<OutputKind>& kinds, OutputContext& context);

  // Calls a member function of each output.
  template <typename Member, typename... Arguments>
  void tell(Member member, Arguments&&... arguments) {
    for (const Entry& entry : entries_) {
      (*entry.output.*member)(arguments...);
    }
  }

  // For a route that belongs to one output.
  template <typename Concrete>
  Concrete& get() const {
    for (const Entry& entry : entries_) {
      if (auto* found = dynamic_cast<Concrete*>(entry.output.get())) {
        return *found;
      }
    }
    throw std::logic_error("an output is not registered");
  }

  bool want_samples() const;
  std::vector<SubdeviceReading> subdevices() const;
  std::vector<Gauge> gauges(Database& store) const;

  // Whether the outputs with ports or serial lines have tried the settings of this revision.
  bool have_followed(int revision) const;

  // The settings that the command line outranks or that have failed, each with the cause.
  std::map<std::string, std::string> settings_not_in_force() const;

  // An object with a member for each output.
  Json states(Database& store) const;

 private:
  struct Entry {
    OutputKind kind;
    std::unique_ptr<Output> output;
    std::atomic<int> followed_revision = 0;
  };

  OutputContext* context_ = nullptr;
  std::list<Entry> entries_;
};

}  // namespace sagitta
