#pragma once

#include <string>

// Rewrites of a line that leave the scanners fewer forms to know.
namespace tap485 {

/// Gives colons or a point to times that have none: 14时02分03秒, 20260317 140203, epoch milliseconds, "I (3120)".
void respell_times(std::string& line);

/// Blanks what stands between a frame's fields, as in "01,03,00 00 00 02 CRC: [C4 0B]".
void join_fields(std::string& line);

}  // namespace tap485
