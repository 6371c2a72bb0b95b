#pragma once

#include "analyzer/capture/chunk.hpp"

namespace tap485 {

inline constexpr std::uint32_t microsecond_magic = 0xA1B2C3D4;
inline constexpr std::uint32_t nanosecond_magic = 0xA1B23C4D;

struct Packet {
    Bytes bytes;  ///< Valid until the next packet is read
    Time time{};
    std::uint32_t interface = 0;
    int link_type = 0;
    Direction direction = Direction::unknown;
    bool cut_short = false;  ///< By the snapshot length
};

}  // namespace tap485
