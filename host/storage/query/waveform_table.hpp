#pragma once

#include "host/base/text_source.hpp"
#include "host/measure/events/waveform.hpp"

namespace sagitta {

// A waveform in volts and amperes, as in Enel GSTQ002, 6.15 and 6.16. `codes` are instantaneous
// variables; without any, the table has the recorded channels. The column "inputs" has a bit for
// each digital input.
TextSource waveform_table(LongWaveform waveform, std::vector<std::string> codes, TableFormat format,
                          bool with_inputs = false);

}  // namespace sagitta
