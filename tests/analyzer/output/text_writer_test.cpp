#include "analyzer/output/text_writer.hpp"

#include "tests/simulation/packets.hpp"
#include "tests/support/reading.hpp"

namespace tap485::tests {

TEST_CASE("A line reads the same whatever was written before it", "[output]") {
    const SimulatedBus bus = SimulatedBus().run(30, faults::assorted, 10);
    const ByteVector two_buses =
        pcapng_file({{"north", 147, frame_packets(bus)}, {"south", 147, frame_packets(bus)}});
    Style style;
    for (const ByteVector& file : {pcap_per_byte(bus), raw_dump(bus), master_log(bus), two_buses}) {
        Analysis analysis(inputs_from(file), settings_from());
        const auto columns = TextWriter::fit_columns(analysis.pipeline(), analysis.capture().clock);
        style.colour = !style.colour;
        Output running;
        TextWriter writer(running, style, columns);
        std::size_t lines = 0;
        CallingSink sink([&](const Record& record) {
            running.buffer.clear();
            writer.take(record);
            Output alone;
            TextWriter(alone, style, columns).take(record);
            // A new writer starts with the date.
            const std::string text = alone.buffer.str();
            const std::size_t line = text.rfind('\n', text.size() - 2) + 1;
            REQUIRE(running.buffer.view() == text.substr(++lines == 1 ? 0 : line));
        });
        analysis.run(Diagnoser::Depth::marks, &sink);
        CHECK(lines > 300);
    }
}

}  // namespace tap485::tests
