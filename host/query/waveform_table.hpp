#pragma once

#include "host/events/waveform.hpp"
#include "host/query/text_source.hpp"

namespace sagitta {

// A waveform in volts and amperes, as in Enel GSTQ002, 6.15 and 6.16.
TextSource waveform_table(Waveform waveform, TableFormat format);

}  // namespace sagitta
