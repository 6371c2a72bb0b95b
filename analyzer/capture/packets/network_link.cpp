#include <map>

#include "analyzer/capture/packets/addresses.hpp"
#include "analyzer/capture/packets/links.hpp"
#include "analyzer/capture/packets/tcp_connection.hpp"

namespace tap485 {
namespace {

enum LinkType {
    loopback = 0,
    ethernet = 1,
    raw_as_dlt = 12,
    raw = 101,
    bsd_loop = 108,
    cooked = 113,
    ipv4 = 228,
    ipv6 = 229,
    cooked2 = 276
};

constexpr Byte tcp = 6;
constexpr Byte udp = 17;
constexpr std::size_t most_tracked = 3 * most_buses;
constexpr std::size_t most_reordered_bytes = 8 << 20;
/// A client that connects anew for every poll would otherwise use up all the buses there can be.
constexpr std::size_t most_reconnections = 16;

struct Datagram {
    Endpoint source;
    Endpoint destination;
    std::uint32_t vlan = 0;
    Byte protocol = 0;
    Bytes payload;
    std::size_t size = 0;  ///< As sent
};

/// Leaves the cursor at the IP header, or returns false.
bool skip_link_header(int link_type, Cursor& cursor, Datagram& datagram) {
    if (link_type == loopback || link_type == bsd_loop) cursor.skip(4);
    if (link_type != ethernet && link_type != cooked && link_type != cooked2) return true;
    std::uint16_t type = cursor.skip(link_type == ethernet ? 12 : (link_type == cooked ? 14 : 0)).u16();
    if (link_type == cooked2) cursor.skip(18);
    while (type == 0x8100 || type == 0x88A8 || type == 0x9100) {
        datagram.vlan = datagram.vlan << 12 | (cursor.u16() & 0xFFFU);
        type = cursor.u16();
    }
    return type == 0x0800 || type == 0x86DD;
}

bool read_ipv4(Cursor& cursor, Datagram& datagram) {
    const std::size_t whole = cursor.left();
    const std::size_t header = std::size_t{4} * (cursor.u8() & 15U);
    const std::size_t stated = cursor.skip(1).u16();
    const bool fragment = (cursor.skip(2).u16() & 0x3FFF) != 0;
    datagram.protocol = cursor.skip(1).u8();
    datagram.source.set_host(cursor.skip(2).take(4));
    datagram.destination.set_host(cursor.take(4));
    // With segmentation offload the length is left at 0.
    const std::size_t total = stated == 0 ? whole : stated;
    if (fragment || header < 20 || total < header) return false;
    cursor.skip(header - 20);
    datagram.size = total - header;
    return true;
}

bool read_ipv6(Cursor& cursor, Datagram& datagram) {
    datagram.size = cursor.skip(4).u16();
    datagram.protocol = cursor.u8();
    datagram.source.set_host(cursor.skip(1).take(16));
    datagram.destination.set_host(cursor.take(16));
    while ((datagram.protocol == 0 || datagram.protocol == 43 || datagram.protocol == 60) && !cursor.overrun()) {
        datagram.protocol = cursor.u8();
        const std::size_t size = std::size_t{8} * (cursor.u8() + 1U);
        cursor.skip(size - 2);
        datagram.size -= std::min(size, datagram.size);
    }
    return true;
}

std::optional<Datagram> read_datagram(const Packet& packet) {
    Cursor cursor(packet.bytes);
    Datagram datagram;
    if (!skip_link_header(packet.link_type, cursor, datagram)) return std::nullopt;
    const int version = Cursor(cursor.rest()).u8() >> 4;
    const bool read = version == 4 ? read_ipv4(cursor, datagram) : version == 6 && read_ipv6(cursor, datagram);
    datagram.payload = slice(cursor.rest(), 0, datagram.size);
    Cursor ports(datagram.payload);
    datagram.source.port = ports.u16();
    datagram.destination.port = ports.u16();
    const bool known = datagram.protocol == tcp || datagram.protocol == udp;
    return read && known && !cursor.overrun() && !ports.overrun() ? std::optional{datagram} : std::nullopt;
}

class NetworkLink final : public Link {
public:
    using Link::Link;

    void read(const Packet& packet) override {
        const auto datagram = read_datagram(packet);
        if (!datagram) return flows().pass_over();
        if (datagram->protocol == tcp) return read_tcp(*datagram, packet.time);
        const Conversation& conversation = find(*datagram, std::nullopt);
        const FlowHandle& flow = conversation.connection->flow();
        flows().add(flow,
                    {.bytes = slice(datagram->payload, 8),
                     .time = packet.time,
                     .direction = datagram->source == conversation.client ? Direction::sent : Direction::received});
        if (datagram->payload.size() < datagram->size) flows().add(flow, {.loss_before = true});
    }

    void finish() override {
        for (auto& [key, conversation] : conversations_) conversation.connection->flush();
        waiting_bytes_ = 0;
    }

    Phrase description() const override { return {"network traffic", "网络报文"}; }

private:
    using Key = std::tuple<Byte, std::uint32_t, Endpoint, Endpoint>;

    struct Conversation {
        Endpoint client;
        std::optional<std::uint32_t> opening;  ///< The client's first sequence number
        std::unique_ptr<TcpConnection> connection;
        bool closed = false;
    };

    /// What one host has had with one server.
    struct Acquaintance {
        std::size_t connections = 0;
        std::vector<FlowHandle> closed;
    };

    static Key key_of(const Datagram& datagram) {
        return {datagram.protocol, datagram.vlan, std::min(datagram.source, datagram.destination),
                std::max(datagram.source, datagram.destination)};
    }

    Acquaintance& acquaintance(const Datagram& datagram, Endpoint client) {
        const Endpoint server = datagram.source == client ? datagram.destination : datagram.source;
        client.port = 0;
        return acquaintances_[{datagram.protocol, datagram.vlan, client, server}];
    }

    Conversation& find(const Datagram& datagram, std::optional<bool> from_client) {
        if (conversations_.size() >= most_tracked) forget_strangers();
        Conversation& conversation = conversations_[key_of(datagram)];
        if (conversation.connection) return conversation;
        const bool forward = from_client.value_or(is_likelier_server(datagram.destination, datagram.source));
        conversation.client = forward ? datagram.source : datagram.destination;
        std::string name = connection_name(conversation.client, forward ? datagram.destination : datagram.source);
        if (datagram.protocol == udp) name = "udp " + name;
        if (datagram.vlan != 0) name = fmt::format("vlan {} {}", datagram.vlan, name);
        Acquaintance& before = acquaintance(datagram, conversation.client);
        FlowHandle flow;
        if (++before.connections > most_reconnections && !before.closed.empty()) {
            flow = before.closed.back();
            before.closed.pop_back();
        } else {
            flow = flows().open({.name = named(name), .stamper = Stamper::host}, false);
        }
        conversation.connection = std::make_unique<TcpConnection>(flows(), flow);
        return conversation;
    }

    void read_tcp(const Datagram& datagram, Time time) {
        constexpr Byte fin = 1, syn = 2, rst = 4, ack = 16;
        Cursor cursor(datagram.payload);
        TcpSegment segment{.sequence = cursor.skip(4).u32(), .acknowledged = cursor.u32(), .time = time};
        const std::size_t header = std::size_t{4} * (cursor.u8() >> 4);
        const Byte flags = cursor.u8();
        if (cursor.overrun() || header < 20 || header > datagram.size) return flows().pass_over();
        if ((flags & ack) == 0) segment.acknowledged.reset();
        segment.synchronises = (flags & syn) != 0;
        segment.size = (flags & rst) != 0 ? 0 : static_cast<std::uint32_t>(datagram.size - header);
        const bool opens = (flags & (syn | ack)) == syn;
        if (const auto old = conversations_.find(key_of(datagram));
            opens && old != conversations_.end() && old->second.opening != segment.sequence) {
            old->second.connection->flush();
            conversations_.erase(old);
        }
        Conversation& conversation = find(datagram, segment.synchronises ? std::optional{opens} : std::nullopt);
        if (opens) conversation.opening = segment.sequence;
        segment.side = datagram.source == conversation.client ? 0 : 1;
        TcpConnection& connection = *conversation.connection;
        const std::size_t waited = connection.waiting_bytes();
        connection.add(segment, slice(datagram.payload, header));
        waiting_bytes_ += connection.waiting_bytes() - std::min(waited, connection.waiting_bytes());
        if (waiting_bytes_ > most_reordered_bytes) finish();
        if ((flags & (fin | rst)) == 0 || std::exchange(conversation.closed, true)) return;
        if (connection.flow()->state == Flow::State::accepted)
            acquaintance(datagram, conversation.client).closed.push_back(connection.flow());
    }

    void forget_strangers() {
        finish();
        std::erase_if(conversations_, [](const auto& entry) {
            return entry.second.closed || entry.second.connection->flow()->state != Flow::State::accepted;
        });
        std::erase_if(acquaintances_, [](const auto& entry) { return entry.second.closed.empty(); });
    }

    std::map<Key, Conversation> conversations_;
    std::map<Key, Acquaintance> acquaintances_;
    std::size_t waiting_bytes_ = 0;  ///< Put aside since the last flush: an upper bound on what is held
};

}  // namespace

std::unique_ptr<Link> links::network(int link_type, Flows& flows, const std::string& name) {
    for (const LinkType known : {loopback, ethernet, raw_as_dlt, raw, bsd_loop, cooked, ipv4, ipv6, cooked2}) {
        if (link_type == known) return std::make_unique<NetworkLink>(flows, name);
    }
    return nullptr;
}

}  // namespace tap485
