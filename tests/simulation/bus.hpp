#pragma once

#include <map>
#include <random>

#include "dissectors/message.hpp"
#include "tests/simulation/devices.hpp"

namespace tap485::simulation {

/// What one sender put on the line, and the truth about it.
struct Burst {
    enum class Kind { intact, damaged, noise };

    double start = 0;  ///< Seconds
    ByteVector bytes;
    Role role = Role::unknown;
    Kind kind = Kind::intact;
    double pause = 0;  ///< In its middle
};

class SimulatedBus;
/// Plays out one exchange.
using Fault = std::function<void(SimulatedBus&, const Exchange&)>;

class SimulatedBus {
public:
    explicit SimulatedBus(unsigned seed = 1, unsigned rate = 9600) : baud(rate), random_(seed) {}

    /// From 0 up to but not including `limit`, and the same with every standard library.
    std::size_t below(std::size_t limit) { return random_() % limit; }
    ByteVector random_bytes(std::size_t size);
    double character() const { return 10.0 / baud; }
    double start_of(const Burst& burst, std::size_t byte) const;

    /// After a lawful silence, or after `wait` seconds.
    void send(ByteVector bytes, Role role, Burst::Kind kind = Burst::Kind::intact,
              std::optional<double> wait = std::nullopt, double pause = 0);
    void play(const Exchange& exchange);
    void time_out() { now += 0.3; }
    /// The device's next exchange, with the plant as it is by now.
    Exchange poll(const SimulatedDevice& device);
    /// Polls all `devices` so many times. `fault` strikes `percent` of the exchanges of `victim`, or of all.
    SimulatedBus& run(std::size_t rounds, const Fault& fault = {}, std::size_t percent = 100,
                      std::optional<Byte> victim = std::nullopt);

    unsigned baud;
    double now = 0.05;
    double rest_between_rounds = 0.05;
    std::vector<SimulatedDevice> devices = all_devices();
    /// Changes what a device's sensors show.
    std::function<void(Byte address, double now, Plant&)> weather;
    std::vector<Burst> bursts;

private:
    std::mt19937 random_;
    std::map<Byte, unsigned> turns_;
};

namespace faults {
/// `reply` comes in place of the one that was due.
void reply_with(SimulatedBus& bus, const Exchange& exchange, const ByteVector& reply);
void silence(SimulatedBus& bus, const Exchange& exchange);
void flipped_bit(SimulatedBus& bus, const Exchange& exchange);
void flipped_bits(SimulatedBus& bus, const Exchange& exchange);
void lost_tail(SimulatedBus& bus, const Exchange& exchange);
void lost_head(SimulatedBus& bus, const Exchange& exchange);
void swapped_crc(SimulatedBus& bus, const Exchange& exchange);
void damaged_request(SimulatedBus& bus, const Exchange& exchange);
void stray_byte(SimulatedBus& bus, const Exchange& exchange);
void interference(SimulatedBus& bus, const Exchange& exchange);
void refusal(SimulatedBus& bus, const Exchange& exchange);
/// One of several of the above.
void assorted(SimulatedBus& bus, const Exchange& exchange);
}  // namespace faults

}  // namespace tap485::simulation
