#pragma once

#include "analyzer/capture/packets/flows.hpp"

namespace tap485 {

/// One USB device, which may be a serial adapter with one port or several.
class UsbAdapter {
public:
    UsbAdapter(Flows& flows, std::string name) : flows_(flows), name_(std::move(name)) {}

    /// `setup` is the request's 8 bytes, and `data` what it carried out.
    void control_request(Bytes setup, Bytes data);
    void control_reply(Bytes data);
    void bulk(Byte endpoint, Bytes data, Time time, bool cut_short);
    void finish();

private:
    struct Port {
        std::optional<Byte> in;
        std::optional<Byte> out;
        FlowHandle flow;
    };

    struct Transfer {
        Byte endpoint;
        ByteVector data;
        Time time;
        bool cut_short;
    };

    void decide(bool ftdi);
    void deliver(Byte endpoint, Bytes data, Time time, bool cut_short);
    const FlowHandle& flow_of(Byte endpoint);

    Flows& flows_;
    std::string name_;
    std::vector<Port> ports_;
    LineSettings line_;
    bool known_serial_ = false;
    std::optional<bool> ftdi_;
    std::vector<Transfer> undecided_;
    std::size_t status_packets_ = 0;
};

}  // namespace tap485
