#include <iostream>

#include "app/analyze_folder.hpp"
#include "app/collector.hpp"
#include "app/out_folder.hpp"
#include "host/storage/store/schema.hpp"

namespace sagitta::app {

void analyze(const AnalyzeOptions& options, const FabricFactory& make_fabric) {
  if (is_folder_of_recordings(options.signal)) {
    analyze_folder(options, make_fabric);
    return;
  }
  const Settings settings = read_settings(options.signal);
  const Signal signal = open_finite_signal(options.signal, settings);
  Database store = open_store("");
  const auto out =
      options.out_folder.empty() ? nullptr : std::make_unique<OutFolder>(options, signal, store);
  const Analysis analysis = collect(options, signal, store, make_fabric, {out.get()});
  log_later_warnings(analysis);
  if (out != nullptr) {
    out->finish(analysis, settings);
  }
  (options.json ? print_json : print_text)(analysis, std::cout);
}

}  // namespace sagitta::app
