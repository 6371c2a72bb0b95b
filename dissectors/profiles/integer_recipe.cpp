#include "dissectors/profiles/integer_recipe.hpp"

#include "dissectors/profiles/profile.hpp"

namespace tap485 {
namespace {

constexpr std::uint64_t largest_factor = std::uint64_t{1} << 30;
constexpr std::uint64_t largest_addend = std::uint64_t{1} << 60;

/// `number` in units of 10^`exponent`, which is at most its own, if that stays within `largest`.
std::optional<std::int64_t> in_units(const Decimal& number, int exponent, std::uint64_t largest) {
    if (number.digits == 0) return 0;
    const auto shift = static_cast<std::size_t>(number.exponent - exponent);
    if (shift >= powers_of_ten.size() || number.digits > largest / powers_of_ten[shift]) return std::nullopt;
    const auto size = static_cast<std::int64_t>(number.digits * powers_of_ten[shift]);
    return number.negative ? -size : size;
}

}  // namespace

std::optional<IntegerRecipe> IntegerRecipe::of(const ValueSpec& spec) {
    IntegerRecipe recipe;
    const bool is_signed = spec.encoding == Encoding::twos_complement;
    if ((!is_signed && spec.encoding != Encoding::unsigned_integer) || spec.size > recipe.places_.size())
        return std::nullopt;
    recipe.exponent_ =
        spec.offset.digits == 0 ? spec.scale.exponent : std::min(spec.scale.exponent, spec.offset.exponent);
    const auto factor = in_units(spec.scale, recipe.exponent_, largest_factor);
    const auto addend = in_units(spec.offset, recipe.exponent_, largest_addend);
    if (!factor || !addend) return std::nullopt;
    recipe.factor_ = *factor;
    recipe.addend_ = *addend;
    for (std::size_t i = 0; i < spec.size; ++i)
        recipe.places_[recipe.places_.size() - spec.size + i] = static_cast<std::uint8_t>(spec.place_of(i));
    recipe.first_bit_ = spec.first_bit;
    recipe.mask_ = ~std::uint32_t{0} >> (32 - spec.bits());
    recipe.sign_ = is_signed ? std::uint32_t{1} << (spec.bits() - 1) : 0;
    return recipe;
}

}  // namespace tap485
