#pragma once

#include <array>

#include "analyzer/framing/frame.hpp"

namespace tap485 {

/// How much of a bus's traffic could be framed.
class Coverage {
public:
    void add(const Frame& frame) {
        Way& way = ways_[static_cast<std::size_t>(frame.direction)];
        if (frame.is_noise()) {
            way.noise += frame.is_glitch() ? 0 : frame.bytes.size();
        } else if (frame.damage.kind != DamageKind::other) {
            ++way.frames;
            way.framed += frame.bytes.size();
        }
    }

    /// Whether little or nothing decodes of what went one way.
    bool is_garbled(Direction direction) const {
        const Way& way = ways_[static_cast<std::size_t>(direction)];
        // A few frames are chance or luck. Many mean that the settings are right, whatever else is on the line.
        return way.noise >= 4 && way.noise >= (way.frames < 10 ? 6 : 50) * way.framed;
    }

    bool any_garbled() const {
        return is_garbled(Direction::unknown) || is_garbled(Direction::sent) || is_garbled(Direction::received);
    }

    bool agrees_with(const Coverage& other) const {
        constexpr std::array ways{Direction::unknown, Direction::sent, Direction::received};
        return std::all_of(ways.begin(), ways.end(),
                           [&](Direction way) { return is_garbled(way) == other.is_garbled(way); });
    }

private:
    struct Way {
        std::uint64_t frames = 0;
        std::uint64_t framed = 0;
        std::uint64_t noise = 0;
    };

    std::array<Way, 3> ways_;
};

}  // namespace tap485
