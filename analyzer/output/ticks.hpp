#pragma once

#include <string>
#include <vector>

#include "analyzer/capture/chunk.hpp"

/// Round numbers along an axis, for the report's plots and the viewer's.
namespace tap485 {

struct Tick {
    std::int64_t position = 0;
    std::string label;
};

/// At most `most` ticks between two positions: nanoseconds, or byte offsets where there is no clock.
std::vector<Tick> position_ticks(std::int64_t from, std::int64_t to, Clock clock, std::size_t most);

/// A range of values widened to round ends.
struct ValueAxis {
    ValueAxis(double least, double most, std::size_t steps_wanted);

    double value(std::size_t tick) const { return low + static_cast<double>(tick) * step; }
    std::string label(std::size_t tick) const;
    /// 0 at the low end, 1 at the high.
    double share(double value) const { return (value - low) / (step * static_cast<double>(steps)); }

    double low = 0;
    double step = 1;
    std::size_t steps = 1;
};

}  // namespace tap485
