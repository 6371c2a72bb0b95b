#include "dissectors/protocol.hpp"

#include <functional>

namespace tap485 {

std::uint64_t fingerprint_of_other_size(Bytes frame) {
    if (frame.size() > sizeof(std::uint64_t)) return std::hash<std::string_view>{}(as_text(frame));
    std::uint64_t packed = 0;
    for (const Byte byte : frame) packed = packed << 8 | byte;
    return packed;
}

}  // namespace tap485
