#pragma once

#include "analyzer/dialogue/record.hpp"
#include "analyzer/output/output.hpp"
#include "analyzer/output/pcap_encoder.hpp"

namespace tap485 {

/// A pcap of whole frames that Wireshark dissects with no set-up.
/// Its RTU dissector guesses roles from lengths, so sound Modbus frames go as Modbus/UDP, where the port says the
/// role. A tag that Wireshark skips keeps the wire bytes, for tap485 to read back.
class WiresharkWriter final : public RecordSink {
public:
    explicit WiresharkWriter(Output& output);

    void take(const Record& record) override;

private:
    void add_tag(std::uint16_t tag, Bytes value);
    void add_number_tag(std::uint16_t tag, std::uint32_t value);

    Output& output_;
    PcapEncoder encoder_;
    ByteVector packet_;
};

}  // namespace tap485
