#include "tests/simulation/examples.hpp"

#include <cmath>

namespace tap485::simulation {
namespace {

SimulatedBus alone(const SimulatedDevice& device, unsigned baud = 9600) {
    SimulatedBus bus(device.address, baud);
    bus.devices = {device};
    bus.rest_between_rounds = 1;
    return bus;
}

ByteVector lead_example() {
    SimulatedBus bus = alone(lead_dry_type(1));
    bus.weather = [](Byte /*address*/, double now, Plant& plant) { plant.open_sensor = now > 12; };
    return pcap_per_byte(bus.run(20));
}

ByteVector nhr_example() {
    SimulatedBus bus = alone(nhr_215(4), 4800);
    bus.run(5).play({rtu("04 10 000E 0001 02 0019"), rtu("04 10 000E 0001")});
    bus.run(5).play({rtu("04 10 0018 0001 02 0009"), rtu("04 90 03")});
    return master_log(bus.run(5));
}

ByteVector hy_example() {
    SimulatedBus bus = alone(hy_bwd3k(3));
    bus.run(2).play({rtu("03 05 0000 FF00"), rtu("03 05 0000 FF00")});
    bus.weather = [](Byte /*address*/, double /*now*/, Plant& plant) { plant.temperature += 11; };
    return pcap_per_frame(bus.run(22));
}

/// Device 3 overheats, device 2 has a bad stub, and device 4 loses power.
ByteVector faulty_example() {
    SimulatedBus bus(485);
    bus.rest_between_rounds = 1.7;
    bus.weather = [](Byte address, double now, Plant& plant) {
        if (address == 3) plant.temperature += 68 * std::exp(-std::pow((now - 170) / 60, 2));
    };
    for (int round = 0; round < 140; ++round) {
        for (const SimulatedDevice& device : bus.devices) {
            const Exchange exchange = bus.poll(device);
            if (device.address == 2 && bus.below(100) < 9) {
                faults::flipped_bit(bus, exchange);
            } else if (device.address == 4 && bus.now > 230) {
                faults::silence(bus, exchange);
            } else {
                bus.play(exchange);
            }
        }
        bus.now += bus.rest_between_rounds;
    }
    return pcap_per_frame(bus);
}

}  // namespace

std::map<std::string, ByteVector> examples() {
    return {{"lead-dry-type.pcap", lead_example()},
            {"nhr-215.log", nhr_example()},
            {"five-word.bin", raw_dump(alone(five_word(2)).run(20))},
            {"hy-bwd3k.pcap", hy_example()},
            {"swp-dry-type.pcap", pcap_batched(alone(swp_dry_type(5)).run(20))},
            {"meter.log", master_log(alone(power_meter(7)).run(20))},
            {"faulty-bus.pcap", faulty_example()}};
}

}  // namespace tap485::simulation
