#pragma once

#include "analyzer/capture/chunk.hpp"

/// RTAC serial, link type 250, which is also the format of tap485's own recordings.
namespace tap485::rtac {

inline constexpr int link_type = 250;
inline constexpr std::size_t header_size = 12;
inline constexpr int recording_version = 1;

enum class Event : Byte {
    status_change,
    tx_start,
    rx_start,
    tx_end,
    rx_end,
    data_lost,
    capture_complete,
    framing_error,
    parity_error,
    line_break,
    overflow,
};

/// The event that reports each line error.
inline constexpr std::array<std::pair<Event, LineError>, 3> error_events{
    {{Event::framing_error, framing_error}, {Event::parity_error, parity_error}, {Event::line_break, line_break}}};

/// The text of the status event that opens a recording: "tap485 1 9600 8N1 4" in its fourth file.
std::string recording_header(const LineSettings& line, std::uint64_t part);

}  // namespace tap485::rtac
