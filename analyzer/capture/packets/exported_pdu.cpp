#include "analyzer/capture/packets/exported_pdu.hpp"

#include <map>

#include "analyzer/capture/packets/addresses.hpp"
#include "analyzer/capture/packets/links.hpp"

namespace tap485 {
namespace {

class ExportedPduLink final : public Link {
public:
    using Link::Link;

    void read(const Packet& packet) override {
        using namespace exported_pdu;
        Cursor cursor(packet.bytes);
        std::string_view dissector;
        std::optional<Bytes> wire;
        Endpoint source;
        Endpoint destination;
        for (std::uint16_t tag = dissector_name; tag != end_of_tags && !cursor.overrun();) {
            tag = cursor.u16();
            const Bytes value = cursor.take((cursor.u16() + 3U) / 4 * 4);
            if (tag == dissector_name) dissector = as_text(value).substr(0, as_text(value).find('\0'));
            if (tag == ipv4_source || tag == ipv6_source) source.set_host(value);
            if (tag == ipv4_destination || tag == ipv6_destination) destination.set_host(value);
            if (tag == source_port) source.port = static_cast<std::uint16_t>(Cursor(value).u32());
            if (tag == destination_port) destination.port = static_cast<std::uint16_t>(Cursor(value).u32());
            if (tag == wire_bytes) wire = slice(value, 2, Cursor(value).u16());
        }
        if (cursor.overrun()) return flows().pass_over();
        const bool to_server = is_likelier_server(destination, source);
        const Endpoint& server = to_server ? destination : source;
        const Endpoint& client = to_server ? source : destination;
        const bool serial = wire || dissector == "mbrtu";
        // A full table means a flood of strangers; flows that are buses live on in the capture's own list.
        if (known_.size() >= 4 * most_buses)
            std::erase_if(known_, [](const auto& entry) { return entry.second->state != Flow::State::accepted; });
        FlowHandle& flow = known_[{client, server}];
        if (!flow)
            flow = flows().open(
                {.name = named(server.port == 0 ? "" : connection_name(client, server)), .stamper = Stamper::host},
                serial);
        Chunk chunk{.bytes = wire.value_or(cursor.rest()),
                    .time = packet.time,
                    .direction = packet.direction,
                    .stamped_at_start = wire.has_value()};
        // Our export of a capture without timing has 0 for every time.
        if (wire && packet.time == Time{}) chunk.time.reset();
        if (server.port != 0 && !wire) chunk.direction = to_server ? Direction::sent : Direction::received;
        flows().add(flow, chunk);
        if (packet.cut_short) flows().add(flow, {.loss_before = true});
    }

    Phrase description() const override { return {"exported PDU", "导出的 PDU"}; }

private:
    std::map<std::pair<Endpoint, Endpoint>, FlowHandle> known_;
};

}  // namespace

std::unique_ptr<Link> links::exported_pdu(int link_type, Flows& flows, const std::string& name) {
    return link_type == exported_pdu::link_type ? std::make_unique<ExportedPduLink>(flows, name) : nullptr;
}

}  // namespace tap485
