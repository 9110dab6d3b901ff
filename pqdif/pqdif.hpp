// Reads and writes PQDIF (IEEE 1159.3). This header has all of the library.
#pragma once

#include "pqdif/ids/ids.hpp"
#include "pqdif/ids/names.hpp"
#include "pqdif/logical/reader.hpp"
#include "pqdif/physical/body.hpp"
#include "pqdif/physical/record_writer.hpp"
