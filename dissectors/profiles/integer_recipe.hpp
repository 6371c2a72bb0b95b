#pragma once

#include <optional>

#include "dissectors/profiles/decimal.hpp"

namespace tap485 {

struct ValueSpec;

/// Reads an integer of up to 32 bits, and scales it, in the same few steps whatever its type and byte order.
class IntegerRecipe {
public:
    /// Nothing for other types, and where the result might not fit 63 bits.
    static std::optional<IntegerRecipe> of(const ValueSpec& spec);

    /// `bytes` start with the value.
    std::uint32_t raw(Bytes bytes) const {
        std::uint32_t all = 0;
        for (const std::uint8_t place : places_) all = all << 8 | bytes[place];
        return all >> first_bit_ & mask_;
    }
    /// In place, as copying a number that was just put together from parts stalls the processor.
    void scale(std::uint32_t raw, Decimal& number) const {
        const std::int64_t units = (std::int64_t{raw ^ sign_} - sign_) * factor_ + addend_;
        number.exponent = exponent_;
        number.negative = units < 0;
        number.digits = static_cast<std::uint64_t>(units < 0 ? -units : units);
    }

private:
    std::array<std::uint8_t, 4>
        places_{};  ///< Most significant first; the mask drops those that a short value lacks
    std::uint8_t first_bit_ = 0;
    std::int16_t exponent_ = 0;
    std::uint32_t mask_ = 0;
    std::uint32_t sign_ = 0;
    std::int64_t factor_ = 1;
    std::int64_t addend_ = 0;
};

}  // namespace tap485
