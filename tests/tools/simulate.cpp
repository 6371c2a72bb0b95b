#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "dissectors/strings.hpp"
#include "tests/simulation/examples.hpp"
#include "tests/simulation/specimens.hpp"

using namespace tap485;
using namespace tap485::simulation;

namespace {

bool write(const std::string& path, Bytes bytes) {
    return !(std::ofstream(path, std::ios::binary) << as_text(bytes)).flush().fail();
}

/// Modbus only, as tshark knows no SWP. One exchange in a hundred has a fault.
std::optional<ByteVector> traffic(const std::string& tap, std::size_t frames) {
    SimulatedBus bus;
    std::erase_if(bus.devices, [](const SimulatedDevice& device) { return device.profile == "swp-dry-type"; });
    bus.run(frames / (2 * bus.devices.size()), faults::assorted, 1);
    if (tap == "pcap") return pcap_per_frame(bus);
    if (tap == "bytes") return pcap_per_byte(bus);
    if (tap == "raw") return raw_dump(bus);
    if (tap == "log") return master_log(bus);
    if (tap == "sr") return sigrok_session(waveform(bus, {.baud = bus.baud}), 500'000);
    return std::nullopt;
}

}  // namespace

int main(int count, char** given) {
    const std::vector<std::string> arguments(given + 1, given + count);
    if (arguments.size() == 2 && arguments[0] == "examples") {
        for (const auto& [name, bytes] : examples()) {
            if (!write(arguments[1] + "/" + name, bytes)) return 1;
        }
        return 0;
    }
    if (arguments.size() == 2 && arguments[0] == "seeds") {
        for (const auto& [target, seeds] : fuzz_seeds()) {
            std::filesystem::create_directories(arguments[1] + "/" + target);
            for (std::size_t i = 0; i < seeds.size(); ++i) {
                if (!write(fmt::format("{}/{}/seed-{}", arguments[1], target, i), seeds[i])) return 1;
            }
        }
        return 0;
    }
    if (arguments.size() == 3) {
        if (const auto file = traffic(arguments[0], parse_unsigned(arguments[1]).value_or(0)))
            return write(arguments[2], *file) ? 0 : 1;
    }
    fmt::print(stderr,
               "Usage: simulate examples|seeds FOLDER\n       simulate pcap|bytes|raw|log|sr FRAMES FILE\n");
    return 2;
}
