#include "tests/simulation/logs.hpp"
#include "tests/support/reading.hpp"

namespace tap485::tests {
namespace {

/// Saleae's export of levels, for two channels.
std::string two_channels(const SimulatedBus& first, const SimulatedBus& second) {
    std::map<double, std::array<std::optional<bool>, 2>> changes;
    for (const auto& [time, level] : waveform(first, {.baud = 9600})) changes[time][0] = level;
    for (const auto& [time, level] : waveform(second, {.baud = 9600})) changes[time][1] = level;
    std::string text = "Time [s],TX,RX\n";
    std::array levels{true, true};
    for (const auto& [time, change] : changes) {
        levels = {change[0].value_or(levels[0]), change[1].value_or(levels[1])};
        text += fmt::format("{:.9f},{:d},{:d}\n", time, levels[0], levels[1]);
    }
    return text;
}

SimulatedBus only_role(SimulatedBus bus, Role role) {
    std::erase_if(bus.bursts, [&](const Burst& burst) { return burst.role != role; });
    return bus;
}

}  // namespace

TEST_CASE("Rate, character format and polarity come from the waveform", "[logic]") {
    const unsigned baud = GENERATE(1200U, 19200U, 115200U);
    const SimulatedBus bus = SimulatedBus(baud, baud).run(2);
    for (const Parity parity : {Parity::none, Parity::even, Parity::odd}) {
        for (const bool inverted : {false, true}) {
            const LineSettings line{baud, 8, parity, 1, inverted};
            CAPTURE(line.str(), inverted);
            const ByteVector session = sigrok_session(waveform(bus, line), 9 * baud + 1000);
            CHECK(column(decode(session), "bytes") == truth_of(bus));
            const Json found = report(session)["capture"]["buses"][0];
            CHECK(Json{found["baud"], found["character_format"], found["inverted"]} ==
                  Json{baud, line.format(), inverted});
        }
    }
}

TEST_CASE("Seven data bits are found, and a wrong parity is kept as line errors", "[logic]") {
    SimulatedBus bus;
    bus.devices = {swp_dry_type(1)};
    const ByteVector session = sigrok_session(waveform(bus.run(4), {9600, 7, Parity::even}), 100'000);
    CHECK(column(decode(session), "bytes") == truth_of(bus));
    CHECK(report(session, {"--parity", "7O1"})["capture"]["buses"][0]["line_errors"] == raw_dump(bus).size());
}

TEST_CASE("Saleae's and sigrok-cli's text exports are read", "[logic]") {
    const SimulatedBus bus = SimulatedBus().run(2);
    for (const auto& [name, text] : logic_exports_of(bus)) {
        CAPTURE(name);
        CHECK(column(decode(text), "bytes") == truth_of(bus));
    }
}

TEST_CASE("Two directions merge, a channel that repeats another is left out, and --channel chooses", "[logic]") {
    const SimulatedBus bus = SimulatedBus().run(3);
    const std::string four_wire = two_channels(only_role(bus, Role::request), only_role(bus, Role::response));
    CHECK(column(decode(four_wire), "bytes") == truth_of(bus));
    CHECK(column(decode(four_wire, {"--channel", "TX"}), "bytes") == truth_of(only_role(bus, Role::request)));

    const std::string repeated = two_channels(only_role(bus, Role::request), bus);
    CHECK(column(decode(repeated), "bytes") == truth_of(bus));
    CHECK_HAS(report(repeated)["capture"]["notes"].dump(), "TX");
}

}  // namespace tap485::tests
