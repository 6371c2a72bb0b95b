#include "tests/simulation/devices.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <bit>
#include <boost/crc.hpp>
#include <cmath>
#include <numeric>

namespace tap485::simulation {
namespace {

constexpr double fan_from = 80;
constexpr double alarm_from = 130;
constexpr double trip_from = 150;

int scaled(double value, int factor) { return static_cast<int>(std::lround(value * factor)); }
int bit(bool set, int number) { return set ? 1 << number : 0; }

/// The status word that five-word and hy-bwd3k share.
int status_of(const Plant& plant) {
    return bit(plant.open_sensor, 1) | bit(plant.temperature > fan_from, 3) |
           bit(plant.temperature > alarm_from, 4) | bit(plant.temperature > trip_from, 5);
}

ByteVector text(const std::string& characters) { return {characters.begin(), characters.end()}; }

}  // namespace

ByteVector hex(std::string_view digits) {
    std::string packed(digits);
    std::erase(packed, ' ');
    ByteVector bytes;
    for (std::size_t at = 0; at + 1 < packed.size(); at += 2)
        bytes.push_back(static_cast<Byte>(std::stoi(packed.substr(at, 2), nullptr, 16)));
    return bytes;
}

ByteVector words(const std::vector<int>& values) {
    ByteVector bytes;
    for (const int value : values)
        bytes.insert(bytes.end(), {static_cast<Byte>(value >> 8), static_cast<Byte>(value)});
    return bytes;
}

ByteVector joined(std::initializer_list<Bytes> parts) {
    ByteVector bytes;
    for (const Bytes part : parts) append(bytes, part);
    return bytes;
}

ByteVector rtu(Bytes body) {
    boost::crc_optimal<16, 0x8005, 0xFFFF, 0, true, true> crc;
    crc.process_bytes(body.data(), body.size());
    return joined({body, ByteVector{static_cast<Byte>(crc()), static_cast<Byte>(crc() >> 8)}});
}

ByteVector rtu(std::string_view body_in_hex) { return rtu(hex(body_in_hex)); }

ByteVector ascii(Bytes body) {
    return text(fmt::format(":{:02X}{:02X}\r\n", fmt::join(body, ""),
                            -std::accumulate(body.begin(), body.end(), 0) & 0xFF));
}

ByteVector mbap(std::uint16_t transaction, Bytes body) {
    return joined({words({transaction, 0, static_cast<int>(body.size())}), body});
}

ByteVector swp(Byte address, std::string_view command, Bytes data) {
    const std::string inner = fmt::format("{:02X}{}{:02X}", address, command, fmt::join(data, ""));
    return text(
        fmt::format("@{}{:02X}\r", inner, std::accumulate(inner.begin(), inner.end(), 0, std::bit_xor<>())));
}

Exchange read_registers(Byte address, Byte function, int start, const std::vector<int>& values) {
    const ByteVector head{address, function};
    return {rtu(joined({head, words({start, static_cast<int>(values.size())})})),
            rtu(joined({head, ByteVector{static_cast<Byte>(2 * values.size())}, words(values)}))};
}

SimulatedDevice lead_dry_type(Byte address) {
    return {address, "lead-dry-type", [address](const Plant& plant) {
                const double t = plant.temperature;
                if (plant.turn % 4 == 1)
                    return read_registers(address, 4, 0,
                                          {bit(t > fan_from, 0) | bit(t > trip_from, 1) | bit(t > alarm_from, 2)});
                return read_registers(
                    address, 3, 0,
                    {scaled(t, 10), plant.open_sensor ? 0x7000 : scaled(t + 2.3, 10), scaled(t - 1.4, 10)});
            }};
}

SimulatedDevice nhr_215(Byte address) {
    return {address, "nhr-215", [address](const Plant& plant) {
                const int value = scaled(plant.temperature, 100);
                const double share = plant.temperature / 200;
                if (plant.turn % 50 == 0) return read_registers(address, 3, 9, {1, 0, 2000, 0, 32, 10});
                return read_registers(address, 3, 0,
                                      {102, value >> 16, value, value, value >> 16, value / 10,
                                       scaled(4 + 16 * share, 1000), scaled(share, 1000), 248});
            }};
}

SimulatedDevice five_word(Byte address) {
    return {address, "five-word", [address](const Plant& plant) {
                const int raw = scaled(plant.temperature, 1) + 0x23;
                return read_registers(address, 3, 0,
                                      {status_of(plant), raw, plant.open_sensor ? 0xFF : raw + 3, raw - 2, 24});
            }};
}

SimulatedDevice hy_bwd3k(Byte address) {
    return {address, "hy-bwd3k", [address](const Plant& plant) {
                const double t = plant.temperature;
                return read_registers(address, 3, 0,
                                      {status_of(plant), scaled(t, 10), scaled(t + 4.1, 10), scaled(t - 2.6, 10)});
            }};
}

SimulatedDevice swp_dry_type(Byte address) {
    return {address, "swp-dry-type", [address](const Plant& plant) {
                const double t = plant.temperature;
                ByteVector data{0, 10};
                for (const double value : {t, t + 1.8, t - 0.9, 21.5}) {
                    const int tenths = scaled(value, 10);
                    data.insert(data.end(), {static_cast<Byte>(tenths), static_cast<Byte>(tenths >> 8), 1,
                                             static_cast<Byte>(bit(plant.open_sensor && data.size() == 6, 7))});
                }
                data.push_back(
                    static_cast<Byte>(bit(t > trip_from, 0) | bit(t > alarm_from, 1) | bit(t > fan_from, 3)));
                return Exchange{swp(address, "RD"), swp(address, "RD", data)};
            }};
}

SimulatedDevice power_meter(Byte address) {
    return {address, "", [address](const Plant& plant) {
                std::vector<int> values;
                for (const double value : {scaled(228 + plant.temperature / 30, 10) / 10.0,
                                           scaled(plant.temperature * 1.7, 10) / 10.0, 49.98}) {
                    const auto bits = std::bit_cast<std::uint32_t>(static_cast<float>(value));
                    values.insert(values.end(), {static_cast<int>(bits & 0xFFFF), static_cast<int>(bits >> 16)});
                }
                values.insert(values.end(), {static_cast<int>(1200 + plant.turn), bit(plant.turn % 8 > 3, 4) | 1});
                return read_registers(address, 4, 16, values);
            }};
}

std::vector<SimulatedDevice> all_devices() {
    return {lead_dry_type(1), five_word(2), hy_bwd3k(3), nhr_215(4), swp_dry_type(5), power_meter(7)};
}

}  // namespace tap485::simulation
