#include "tests/simulation/bus.hpp"

#include <array>
#include <cmath>

namespace tap485::simulation {

ByteVector SimulatedBus::random_bytes(std::size_t size) {
    ByteVector bytes(size);
    for (Byte& byte : bytes) byte = static_cast<Byte>(below(256));
    return bytes;
}

double SimulatedBus::start_of(const Burst& burst, std::size_t byte) const {
    return burst.start + static_cast<double>(byte) * character() +
           (2 * byte >= burst.bytes.size() ? burst.pause : 0);
}

void SimulatedBus::send(ByteVector bytes, Role role, Burst::Kind kind, std::optional<double> wait, double pause) {
    now += wait ? *wait : std::max(4.5 * character(), 0.006) + static_cast<double>(below(9000)) * 1e-6;
    const Burst& burst = bursts.emplace_back(Burst{now, std::move(bytes), role, kind, pause});
    now = start_of(burst, burst.bytes.size());
}

void SimulatedBus::play(const Exchange& exchange) {
    send(exchange.request, Role::request);
    send(exchange.reply, Role::response);
}

Exchange SimulatedBus::poll(const SimulatedDevice& device) {
    Plant plant{.temperature = 62 + 3 * (device.address % 5) + 4 * std::sin(now / 50 + device.address) +
                               0.1 * static_cast<double>(below(3)),
                .turn = turns_[device.address]++};
    if (weather) weather(device.address, now, plant);
    return device.poll(plant);
}

SimulatedBus& SimulatedBus::run(std::size_t rounds, const Fault& fault, std::size_t percent,
                                std::optional<Byte> victim) {
    for (std::size_t round = 0; round < rounds; ++round) {
        for (const SimulatedDevice& device : devices) {
            const Exchange exchange = poll(device);
            const bool struck = fault && victim.value_or(device.address) == device.address && below(100) < percent;
            struck ? fault(*this, exchange) : play(exchange);
        }
        now += rest_between_rounds;
    }
    return *this;
}

namespace faults {
namespace {

ByteVector flipped(SimulatedBus& bus, ByteVector bytes, std::size_t count) {
    const std::size_t first = bus.below(bytes.size());
    for (std::size_t i = 0; i < count; ++i)
        bytes[(first + 2 * i) % bytes.size()] ^= static_cast<Byte>(1U << bus.below(8));
    return bytes;
}

}  // namespace

void reply_with(SimulatedBus& bus, const Exchange& exchange, const ByteVector& reply) {
    bus.send(exchange.request, Role::request);
    bus.send(reply, Role::response, reply == exchange.reply ? Burst::Kind::intact : Burst::Kind::damaged);
}

void silence(SimulatedBus& bus, const Exchange& exchange) {
    bus.send(exchange.request, Role::request);
    bus.time_out();
}

void flipped_bit(SimulatedBus& bus, const Exchange& exchange) {
    reply_with(bus, exchange, flipped(bus, exchange.reply, 1));
}
void flipped_bits(SimulatedBus& bus, const Exchange& exchange) {
    reply_with(bus, exchange, flipped(bus, exchange.reply, 3));
}
void lost_tail(SimulatedBus& bus, const Exchange& exchange) {
    reply_with(bus, exchange, {exchange.reply.begin(), exchange.reply.end() - 1});
}
void lost_head(SimulatedBus& bus, const Exchange& exchange) {
    reply_with(bus, exchange, joined({hex("C5"), slice(exchange.reply, 2)}));
}

void swapped_crc(SimulatedBus& bus, const Exchange& exchange) {
    ByteVector reply = exchange.reply;
    std::reverse(reply.end() - 2, reply.end());
    reply_with(bus, exchange, reply);
}

void damaged_request(SimulatedBus& bus, const Exchange& exchange) {
    bus.send(flipped(bus, exchange.request, 1), Role::request, Burst::Kind::damaged);
    bus.time_out();
}

void stray_byte(SimulatedBus& bus, const Exchange& exchange) {
    bus.play(exchange);
    bus.send({bus.below(3) == 0 ? Byte{0xFF} : Byte{0}}, Role::unknown, Burst::Kind::noise, 0);
}

void interference(SimulatedBus& bus, const Exchange& exchange) {
    bus.send(bus.random_bytes(4 + bus.below(30)), Role::unknown, Burst::Kind::noise);
    bus.play(exchange);
}

void refusal(SimulatedBus& bus, const Exchange& exchange) {
    const ByteVector& request = exchange.request;
    const bool is_swp = request.front() == '@' && request.back() == '\r';
    bus.play({request, is_swp ? swp(hex(as_text(slice(request, 1, 2)))[0], "**")
                              : rtu(ByteVector{request[0], static_cast<Byte>(request[1] | 0x80), 2})});
}

void assorted(SimulatedBus& bus, const Exchange& exchange) {
    constexpr std::array all{silence,         flipped_bit, flipped_bits, lost_tail,
                             damaged_request, stray_byte,  interference, refusal};
    all[bus.below(all.size())](bus, exchange);
}

}  // namespace faults
}  // namespace tap485::simulation
