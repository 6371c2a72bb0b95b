#pragma once

#include "dissectors/profiles/readings.hpp"

namespace tap485 {

/// Gives what `take_readings` gives, but quicker: from one poll to the next, mostly just the measurements move.
class ReadingCache {
public:
    /// Replaces `out`.
    Gist take(const Profile& profile, const Message& message, Role role, DeviceMemory& memory, Readings& out);

private:
    struct FixedByte {
        std::uint16_t offset;
        Byte value;
    };

    /// An earlier reply to one poll.
    struct Precedent {
        const Profile* profile = nullptr;
        Block block;
        DeviceMemory memory;
        Gist gist;
        std::uint8_t misses = 0;           ///< In a row
        std::vector<FixedByte> fixed;      ///< All that the other readings depend on
        std::vector<std::uint8_t> moving;  ///< The places of the plain integers in `readings`
        Readings readings;

        bool apply(const Message& message, Readings& out) const;
        void learn(const Message& message);
    };

    [[gnu::noinline]] static Gist take_anew(const Profile& profile, const Message& message, Role role,
                                            DeviceMemory& memory, Readings& out, Precedent* precedent);

    std::array<Precedent, 256> precedents_;
};

}  // namespace tap485
