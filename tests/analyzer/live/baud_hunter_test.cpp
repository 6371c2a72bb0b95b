#include "analyzer/live/baud_hunter.hpp"

#include "analyzer/live/error_marks.hpp"
#include "analyzer/live/mailbox.hpp"
#include "tests/simulation/receiver.hpp"
#include "tests/support/reading.hpp"

namespace tap485::tests {
namespace {

/// Plays the bus to a simulated UART that follows the hunter's settings.
BaudHunter hunt_on(const SimulatedBus& bus, const LineSettings& line) {
    BaudHunter hunter(std::nullopt);
    SimulatedBus one = bus;
    for (const Burst& burst : bus.bursts) {
        one.bursts = {burst};
        const auto edges = waveform(one, line);
        hunter.consider(from_seconds(edges.at(1).time));
        for (const LineByte& byte : receive(edges, hunter.line())) {
            hunter.hear({.bytes = {&byte.value, 1}, .time = from_seconds(byte.start), .line_errors = byte.errors});
        }
        if (hunter.state() != BaudHunter::State::hunting) break;
    }
    return hunter;
}

}  // namespace

TEST_CASE("The hunt finds each usual setting", "[live]") {
    const unsigned baud = GENERATE(1200U, 2400U, 4800U, 9600U, 19200U, 38400U, 57600U, 115200U, 921600U);
    SimulatedBus bus(baud, baud);
    bus.rest_between_rounds = 0.5;
    bus.run(80);
    for (const Parity parity : {Parity::none, Parity::even, Parity::odd}) {
        const LineSettings line{baud, 8, parity};
        const BaudHunter hunter = hunt_on(bus, line);
        CHECK(hunter.line().str() == line.str());
        CHECK(hunter.state() == BaudHunter::State::found);
    }
}

TEST_CASE("The hunt finds seven data bits", "[live]") {
    SimulatedBus bus(1, 19200);
    bus.devices = {swp_dry_type(1)};
    CHECK(hunt_on(bus.run(60), {19200, 7, Parity::even}).line().str() == "19200 7E1");
}

TEST_CASE("The hunt waits on a silent line, and claims nothing of an unknown protocol", "[live]") {
    BaudHunter waiting(std::nullopt);
    CHECK_FALSE(waiting.consider(std::chrono::hours{1}));
    CHECK(waiting.state() == BaudHunter::State::hunting);

    SimulatedBus bus;
    for (int i = 0; i < 200; ++i, bus.time_out()) bus.send(bus.random_bytes(20), Role::unknown);
    CHECK(hunt_on(bus, {.baud = 9600}).state() == BaudHunter::State::gave_up);
}

TEST_CASE("A tty's error marks are undone wherever a read cuts them", "[live]") {
    const ByteVector stream = hex("01 FFFF 02 FF0033 FFFF FF0000 04");
    for (std::size_t cut = 0; cut <= stream.size(); ++cut) {
        ErrorMarks marks;
        std::string seen;
        const auto note = [&](Bytes bytes, bool bad) { seen += to_hex(bytes) + (bad ? "!" : ""); };
        marks.decode(slice(stream, 0, cut), note);
        marks.decode(slice(stream, cut), note);
        CHECK(seen == "01FF0233!FF00!04");
    }
}

TEST_CASE("A mailbox that overflows marks the loss", "[live]") {
    Mailbox mailbox(4000);
    const ByteVector bytes(100, 1);
    for (int i = 0; i < 100; ++i) mailbox.post({.bytes = bytes, .time = Time{i}});
    Delivery delivery = mailbox.take({});
    CHECK(delivery.chunks.bytes() <= 4100);
    CHECK(delivery.chunks.back().loss_before);
}

}  // namespace tap485::tests
