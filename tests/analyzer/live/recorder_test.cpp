#include "analyzer/live/recorder.hpp"

#include "tests/support/programs.hpp"

namespace tap485::tests {
namespace {

void record(const SimulatedBus& bus, const RecordingOptions& options) {
    const Time start = std::chrono::seconds{epoch};
    Recorder recorder(options, start);
    recorder.set_line({.baud = bus.baud}, start);
    for (const TimedPacket& packet : frame_packets(bus))
        recorder.add({.bytes = packet.bytes, .time = start + from_seconds(packet.time)});
    recorder.flush();
}

Json frames_in(const Scratch& scratch) {
    Words words{"decode", "--format", "jsonl"};
    for (const std::string& name : scratch.names()) words.push_back(scratch.path(name));
    return column(parse_lines(tap(words).out), "bytes");
}

}  // namespace

TEST_CASE("A rotated recording reads as one capture", "[live]") {
    const SimulatedBus bus = SimulatedBus().run(20);
    const Scratch by_size;
    record(bus, {.path = by_size.path("site.pcap"), .rotate_size = 2000});
    CHECK(by_size.names().size() > 4);
    CHECK(frames_in(by_size) == truth_of(bus));

    const Words names = by_size.names();
    const auto report_on = [&](std::size_t next) {
        return Json::parse(
            tap({"report", by_size.path(names[0]), by_size.path(names[next]), "--format", "json"}).out);
    };
    CHECK(problems_of(report_on(1)).empty());
    CHECK(problems_of(report_on(2)) == Names{"capture-loss"});

    const Scratch by_time;
    record(bus, {.path = by_time.path("site.pcap"), .rotate_time = std::chrono::seconds{1}, .keep = 2});
    CHECK(by_time.names().size() == 2);
    CHECK(frames_in(by_time).back() == truth_of(bus).back());
}

TEST_CASE("A recording is never overwritten unasked", "[live]") {
    const Scratch scratch;
    const std::string path = scratch.write("site.pcap", "last week");
    CHECK_HAS(error_of([&] { record(SimulatedBus().run(1), {.path = path}); }), "--overwrite");
    CHECK(read_file(path) == "last week");
    record(SimulatedBus().run(1), {.path = path, .overwrite = true});
    CHECK(frames_in(scratch).size() == 12);
}

}  // namespace tap485::tests
