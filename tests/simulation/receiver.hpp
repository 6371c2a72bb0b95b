#pragma once

#include "analyzer/capture/logic/uart.hpp"
#include "tests/simulation/taps.hpp"

namespace tap485::simulation {

/// What a UART with these settings, right or wrong, makes of a waveform.
inline std::vector<LineByte> receive(const std::vector<Edge>& edges, const LineSettings& line) {
    std::vector<LineByte> bytes;
    Uart uart(line, edges.front().level);
    for (const auto& [time, level] : edges) {
        if (const auto byte = uart.hold_until(time)) bytes.push_back(*byte);
        uart.change(time, level);
    }
    return bytes;
}

}  // namespace tap485::simulation
