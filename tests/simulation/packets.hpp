#pragma once

#include "tests/simulation/taps.hpp"

// A simulated bus as it is seen on a network or on USB.
namespace tap485::simulation {

struct Route {
    unsigned link_type = 1;
    bool ipv6 = false;
    bool udp = false;
    int vlan = 0;
    Byte server = 2;  ///< The last byte of its address
    int port = 4001;
};

/// Requests go to the server and all else comes back, at most `segment_size` bytes in a packet.
std::vector<TimedPacket> network_packets(const SimulatedBus& bus, const Route& route,
                                         std::size_t segment_size = 1000);

/// The same dialogue in Modbus/TCP. Every burst must be an RTU frame.
SimulatedBus over_modbus_tcp(SimulatedBus bus);

inline constexpr unsigned usbmon_link = 220;
inline constexpr unsigned usbpcap_link = 249;
/// An FTDI chip puts two status bytes before all that it receives, and sends them even with nothing to say.
std::vector<TimedPacket> usb_packets(const SimulatedBus& bus, unsigned link_type, bool ftdi, Byte device = 4);

inline constexpr unsigned rtac_link = 250;
TimedPacket rtac_packet(double time, Byte event, Bytes data = {});
std::vector<TimedPacket> rtac_packets(const SimulatedBus& bus);

struct Interface {
    std::string name;
    unsigned link_type = 147;
    std::vector<TimedPacket> packets;
};
ByteVector pcapng_file(const std::vector<Interface>& interfaces);

std::vector<TimedPacket> merged(std::vector<TimedPacket> some, const std::vector<TimedPacket>& more);

}  // namespace tap485::simulation
