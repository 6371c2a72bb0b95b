#pragma once

#include "dissectors/protocol.hpp"

namespace tap485 {

using Protocols = std::span<const Protocol* const>;

Protocols all_protocols();
Protocols serial_protocols();
Protocols network_protocols();

/// A quick, greedy search for intact frames, by which readers choose between interpretations of a file.
std::vector<Extent> find_frames(Bytes bytes, Protocols protocols = serial_protocols());

/// How many bytes `find_frames` covers.
std::size_t framed_size(Bytes bytes, Protocols protocols = serial_protocols());

/// Whether `bytes` is exactly one frame that verifies, vendor functions included.
bool is_whole_frame(Bytes bytes, Protocols protocols = serial_protocols());

}  // namespace tap485
