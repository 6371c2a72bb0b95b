#include "dissectors/protocols.hpp"

#include "dissectors/modbus/modbus.hpp"
#include "dissectors/swp/swp.hpp"

namespace tap485 {
namespace {

std::vector<const Protocol*> protocols_where(bool networked) {
    std::vector<const Protocol*> chosen;
    for (const Protocol* protocol : all_protocols()) {
        if (protocol->traits.networked == networked) chosen.push_back(protocol);
    }
    return chosen;
}

}  // namespace

Protocols all_protocols() {
    static const std::array protocols{&modbus::rtu(), &modbus::ascii(), &modbus::tcp(), &swp::protocol()};
    return protocols;
}

Protocols serial_protocols() {
    static const auto protocols = protocols_where(false);
    return protocols;
}

Protocols network_protocols() {
    static const auto protocols = protocols_where(true);
    return protocols;
}

std::vector<Extent> find_frames(Bytes bytes, Protocols protocols) {
    std::vector<Extent> frames;
    Shapes shapes;
    for (std::size_t at = 0; at < bytes.size();) {
        shapes.clear();
        for (const Protocol* protocol : protocols) protocol->find_regular(bytes.subspan(at), shapes);
        if (shapes.empty()) {
            ++at;
            continue;
        }
        const Shape& best = shapes[0].flawed ? shapes[shapes.size() - 1] : shapes[0];
        frames.push_back({at, best.length});
        at += best.length;
    }
    return frames;
}

std::size_t framed_size(Bytes bytes, Protocols protocols) {
    std::size_t size = 0;
    for (const Extent& frame : find_frames(bytes, protocols)) size += frame.size;
    return size;
}

bool is_whole_frame(Bytes bytes, Protocols protocols) {
    const auto is_whole = [&](const Shape& shape) { return shape.length == bytes.size(); };
    return std::any_of(protocols.begin(), protocols.end(), [&](const Protocol* protocol) {
        Shapes shapes;
        protocol->find_regular(bytes, shapes);
        if (std::any_of(shapes.begin(), shapes.end(), is_whole)) return true;
        protocol->find_irregular(bytes, shapes);
        return std::any_of(shapes.begin(), shapes.end(), is_whole);
    });
}

}  // namespace tap485
