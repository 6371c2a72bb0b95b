#pragma once

#include "analyzer/capture/text/line_scan.hpp"

namespace tap485 {

/// The direction that some commentary states: by its last telling word or, failing that, by an arrow.
Direction direction_in(std::string_view text);

/// Fills in the direction, kind, last word and port from the text before a line's data.
void read_marks(std::string_view text, LineScan& scan);

}  // namespace tap485
