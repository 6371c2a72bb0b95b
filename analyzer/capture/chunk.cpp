#include "analyzer/capture/chunk.hpp"

#include <array>
#include <cmath>

#include "dissectors/error.hpp"
#include "dissectors/strings.hpp"

namespace tap485 {
namespace {

constexpr std::int64_t farthest_second = std::int64_t{1} << 32;
constexpr std::string_view parity_letters = "NEO";

}  // namespace

Time from_seconds(double seconds) {
    constexpr auto limit = static_cast<double>(farthest_second);
    return Time{std::isnan(seconds) ? 0 : std::llround(std::clamp(seconds, -limit, limit) * 1e9)};
}

Time from_parts(std::int64_t seconds, std::int64_t nanoseconds) {
    return std::chrono::seconds{std::clamp(seconds, -farthest_second, farthest_second)} +
           Time{std::clamp<std::int64_t>(nanoseconds, 0, 999'999'999)};
}

std::string_view name_of(Direction direction) {
    static constexpr std::array<std::string_view, 3> names{"", "sent", "received"};
    return names[static_cast<std::size_t>(direction)];
}

std::string LineSettings::format() const {
    return fmt::format("{}{}{}", data_bits, parity_letters[static_cast<std::size_t>(parity)], stop_bits);
}

std::string LineSettings::str() const { return fmt::format("{} {}", baud, format()); }

bool parse_character_format(std::string_view text, LineSettings& line) {
    std::string format = lowered(text);
    if (format == "none" || format == "even" || format == "odd" || format.size() == 1)
        format = {'8', format[0], '1'};
    if (format.size() != 3 || format[0] < '5' || format[0] > '8' || (format[2] != '1' && format[2] != '2'))
        return false;
    const std::size_t parity = lowered(parity_letters).find(format[1]);
    if (parity == std::string::npos) return false;
    line.data_bits = static_cast<std::uint8_t>(format[0] - '0');
    line.parity = static_cast<Parity>(parity);
    line.stop_bits = static_cast<std::uint8_t>(format[2] - '0');
    return true;
}

std::span<const unsigned> standard_bauds() {
    static constexpr std::array<unsigned, 15> bauds{300,   600,   1200,  2400,   4800,   9600,   14400, 19200,
                                                    38400, 57600, 76800, 115200, 230400, 460800, 921600};
    return bauds;
}

std::optional<unsigned> nearest_standard_baud(double baud, double tolerance) {
    for (const unsigned standard : standard_bauds()) {
        if (std::abs(baud / standard - 1) <= tolerance) return standard;
    }
    return std::nullopt;
}

std::uint32_t CaptureInfo::add_bus(BusInfo bus) {
    if (buses.size() == most_buses) {
        throw Error(fmt::format("more than {} connections or ports, which is the limit; pick some with --channel",
                                most_buses));
    }
    bus.name = sanitised(bus.name);
    buses.push_back(std::move(bus));
    return static_cast<std::uint32_t>(buses.size() - 1);
}

}  // namespace tap485
