#include "dissectors/protocol.hpp"

#include <cstring>
#include <functional>

namespace tap485 {

std::uint64_t fingerprint_of(Bytes frame) {
    std::uint64_t packed = 0;
    if (frame.size() > sizeof packed) return std::hash<std::string_view>{}(as_text(frame));
    if (frame.size() < sizeof packed) return Cursor(frame).number(frame.size());
    std::memcpy(&packed, frame.data(), sizeof packed);
    return packed;
}

}  // namespace tap485
