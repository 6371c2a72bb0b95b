#include "tests/simulation/packets.hpp"

#include <array>
#include <cmath>

namespace tap485::simulation {
namespace {

ByteVector link_header(const Route& route) {
    const ByteVector type = words({route.ipv6 ? 0x86DD : 0x0800});
    const ByteVector tag = route.vlan != 0 ? words({0x8100, route.vlan}) : ByteVector{};
    if (route.link_type == 0) return little_endian({route.ipv6 ? 30U : 2U}, 4);
    if (route.link_type == 1) return joined({ByteVector(12, 2), tag, type});
    if (route.link_type == 113) return joined({ByteVector(14, 0), type});
    return route.link_type == 276 ? joined({type, ByteVector(18, 0)}) : ByteVector{};
}

ByteVector ip_packet(const Route& route, bool to_server, Bytes payload) {
    const Byte protocol = route.udp ? 17 : 6;
    const int size = static_cast<int>(payload.size());
    ByteVector client = hex(route.ipv6 ? "20010DB8 00000000 00000000 00000001" : "C0000201");
    ByteVector server = client;
    server.back() = route.server;
    const ByteVector head = route.ipv6 ? joined({hex("60000000"), words({size}), ByteVector{protocol, 64}})
                                       : joined({words({0x4500, 20 + size, 0, 0}), ByteVector{64, protocol, 0, 0}});
    return joined({link_header(route), head, to_server ? client : server, to_server ? server : client, payload});
}

ByteVector usb_packet(unsigned link_type, Byte device, bool inbound, Bytes data) {
    const Byte endpoint = inbound ? 0x81 : 0x02;
    if (link_type == usbpcap_link) {
        return joined({little_endian({27}, 2), ByteVector(14, 0), ByteVector{inbound},
                       little_endian({1, device}, 2), ByteVector{endpoint, 3}, little_endian({data.size()}, 4),
                       data});
    }
    return joined({ByteVector(8, 0),
                   ByteVector{static_cast<Byte>(inbound ? 'C' : 'S'), 3, endpoint, device, 1, 0, '-', 0},
                   ByteVector(16, 0), little_endian({data.size(), data.size()}, 4), ByteVector(24, 0), data});
}

ByteVector padded(Bytes bytes) { return joined({bytes, ByteVector((4 - bytes.size() % 4) % 4, 0)}); }

ByteVector pcapng_block(std::uint64_t type, Bytes body) {
    return joined({little_endian({type, body.size() + 12}, 4), body, little_endian({body.size() + 12}, 4)});
}

double end_of(const SimulatedBus& bus, const Burst& burst) { return bus.start_of(burst, burst.bytes.size()); }

}  // namespace

std::vector<TimedPacket> network_packets(const SimulatedBus& bus, const Route& route, std::size_t segment_size) {
    constexpr int client_port = 50123;
    std::vector<TimedPacket> packets;
    // The server's numbers wrap around.
    std::array<std::uint32_t, 2> next{0xFFFFFFE0, 1000};
    for (const Burst& burst : bus.bursts) {
        const bool to_server = burst.role == Role::request;
        for (std::size_t at = 0; at < burst.bytes.size(); at += segment_size) {
            const Bytes data = slice(burst.bytes, at, segment_size);
            ByteVector header = to_server ? words({client_port, route.port}) : words({route.port, client_port});
            if (route.udp) {
                append(header, words({8 + static_cast<int>(data.size()), 0}));
            } else {
                append_big_endian(header, next[to_server], 4);
                append_big_endian(header, next[!to_server], 4);
                append(header, hex("5018 FFFF 0000 0000"));
                next[to_server] += static_cast<std::uint32_t>(data.size());
            }
            packets.push_back(
                {bus.start_of(burst, at + data.size()), ip_packet(route, to_server, joined({header, data}))});
        }
    }
    return packets;
}

SimulatedBus over_modbus_tcp(SimulatedBus bus) {
    std::uint16_t transaction = 0;
    for (Burst& burst : bus.bursts) {
        if (burst.role == Role::request) ++transaction;
        burst.bytes = mbap(transaction, slice(burst.bytes, 0, burst.bytes.size() - 2));
    }
    return bus;
}

std::vector<TimedPacket> usb_packets(const SimulatedBus& bus, unsigned link_type, bool ftdi, Byte device) {
    const ByteVector status = hex(ftdi ? "0160" : "");
    std::vector<TimedPacket> packets;
    for (const Burst& burst : bus.bursts) {
        if (burst.role == Role::request) {
            packets.push_back({burst.start, usb_packet(link_type, device, false, burst.bytes)});
            if (ftdi) packets.push_back({end_of(bus, burst), usb_packet(link_type, device, true, status)});
            continue;
        }
        for (std::size_t at = 0; at < burst.bytes.size(); at += 9) {
            const Bytes data = slice(burst.bytes, at, 9);
            packets.push_back({bus.start_of(burst, at + data.size()),
                               usb_packet(link_type, device, true, joined({status, data}))});
        }
    }
    return packets;
}

TimedPacket rtac_packet(double time, Byte event, Bytes data) {
    return {time, joined({ByteVector(8, 0), ByteVector{event, 0, 0, 0}, data})};
}

std::vector<TimedPacket> rtac_packets(const SimulatedBus& bus) {
    std::vector<TimedPacket> packets;
    packets.reserve(bus.bursts.size());
    for (const Burst& burst : bus.bursts)
        packets.push_back(rtac_packet(burst.start, burst.role == Role::request ? 1 : 2, burst.bytes));
    return packets;
}

ByteVector pcapng_file(const std::vector<Interface>& interfaces) {
    ByteVector file = pcapng_block(0x0A0D0D0A, little_endian({0x1A2B3C4D, 1, 0xFFFFFFFF, 0xFFFFFFFF}, 4));
    std::vector<TimedPacket> blocks;
    for (std::size_t index = 0; index < interfaces.size(); ++index) {
        const auto& [name, link_type, packets] = interfaces[index];
        append(file,
               pcapng_block(1, joined({little_endian({link_type, 65535}, 4), little_endian({2, name.size()}, 2),
                                       padded(as_bytes(name)), ByteVector(4, 0)})));
        for (const auto& [time, bytes] : packets) {
            const auto stamp = static_cast<std::uint64_t>(epoch * 1'000'000 + std::llround(time * 1e6));
            const ByteVector head = little_endian({index, stamp >> 32, stamp, bytes.size(), bytes.size()}, 4);
            blocks.push_back({time, pcapng_block(6, joined({head, padded(bytes)}))});
        }
    }
    for (const TimedPacket& block : merged(blocks, {})) append(file, block.bytes);
    return file;
}

std::vector<TimedPacket> merged(std::vector<TimedPacket> some, const std::vector<TimedPacket>& more) {
    some.insert(some.end(), more.begin(), more.end());
    std::stable_sort(some.begin(), some.end(),
                     [](const TimedPacket& a, const TimedPacket& b) { return a.time < b.time; });
    return some;
}

}  // namespace tap485::simulation
