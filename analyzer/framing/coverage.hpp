#pragma once

#include <array>

#include "analyzer/framing/frame.hpp"

namespace tap485 {

/// How much of a bus's traffic could be framed, and what else a later pass should know from its first frame.
class Coverage {
public:
    void add(const Frame& frame) {
        Way& way = ways_[static_cast<std::size_t>(frame.direction)];
        if (frame.is_intact() && !frame.echo) [[likely]] {
            ++way.frames;
            way.framed += frame.bytes.size();
        } else if (frame.is_noise()) {
            way.noise += frame.is_glitch() ? 0 : frame.bytes.size();
        } else if (frame.damage.kind != DamageKind::other) {
            // A header with a cut tail turns up in any garbage, so only a checksum makes it count as a frame.
            way.frames += frame.is_legible() ? 1 : 0;
            way.framed += frame.bytes.size();
            opens_with_echo_ = opens_with_echo_ || (frame.echo && way.frames <= opening_frames);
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

    /// Without timing it takes a few exchanges to tell an echo from a retry.
    bool opens_with_echo() const { return opens_with_echo_; }

    bool agrees_with(const Coverage& other) const {
        constexpr std::array ways{Direction::unknown, Direction::sent, Direction::received};
        return std::all_of(ways.begin(), ways.end(),
                           [&](Direction way) { return is_garbled(way) == other.is_garbled(way); });
    }

private:
    static constexpr std::uint64_t opening_frames = 40;

    struct Way {
        std::uint64_t frames = 0;
        std::uint64_t framed = 0;
        std::uint64_t noise = 0;
    };

    std::array<Way, 3> ways_;
    bool opens_with_echo_ = false;
};

}  // namespace tap485
