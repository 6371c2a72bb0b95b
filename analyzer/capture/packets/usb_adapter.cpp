#include "analyzer/capture/packets/usb_adapter.hpp"

namespace tap485 {
namespace {

constexpr Byte inbound = 0x80;
constexpr std::uint16_t ftdi_vendor = 0x0403;
constexpr std::array<std::uint16_t, 4> adapter_vendors{ftdi_vendor, 0x1A86, 0x10C4,
                                                       0x067B};  // And CH340, CP210x, PL2303

/// The modem status has a fixed low half, and a transmitter that is empty has an empty register too.
bool looks_like_ftdi_status(Bytes data) {
    return data.size() >= 2 && (data[0] & 0x0F) <= 2 && data[0] != 0 && ((data[1] & 0x60) == 0x60 || data[1] == 0);
}

Parity parity_from_code(unsigned code) {
    return code == 1 ? Parity::odd : (code == 2 ? Parity::even : Parity::none);
}

}  // namespace

void UsbAdapter::control_request(Bytes setup, Bytes data) {
    Cursor request(setup, Endian::little);
    const std::uint16_t kind = Cursor(request.take(2)).u16();
    const std::uint16_t value = request.u16();
    Cursor payload(data, Endian::little);
    const auto set_format = [&](unsigned bits, unsigned parity, unsigned stop) {
        if (bits >= 5 && bits <= 8)
            line_ = {line_.baud, static_cast<std::uint8_t>(bits), parity_from_code(parity),
                     static_cast<std::uint8_t>(stop == 0 ? 1 : 2)};
    };
    if (kind == 0x2120 && data.size() == 7) {  // CDC and PL2303: SET_LINE_CODING
        line_.baud = payload.u32();
        set_format(data[6], data[5], data[4]);
        known_serial_ = true;
    } else if (kind == 0x411E && data.size() == 4) {  // CP210x: SET_BAUDRATE
        line_.baud = payload.u32();
    } else if (kind == 0x4103 && known_serial_) {  // CP210x: SET_LINE_CTL
        set_format(value >> 8, value >> 4 & 15, value & 15);
    }
}

void UsbAdapter::control_reply(Bytes data) {
    const bool device_descriptor = data.size() == 18 && data[0] == 18 && data[1] == 1;
    if (!device_descriptor) return;
    const std::uint16_t vendor = Cursor(data, Endian::little).skip(8).u16();
    if (std::find(adapter_vendors.begin(), adapter_vendors.end(), vendor) == adapter_vendors.end()) return;
    known_serial_ = true;
    decide(vendor == ftdi_vendor);
}

void UsbAdapter::bulk(Byte endpoint, Bytes data, Time time, bool cut_short) {
    constexpr std::size_t convincing = 6;
    constexpr std::size_t most_undecided = 256;
    if (ftdi_) return deliver(endpoint, data, time, cut_short);
    undecided_.push_back({endpoint, ByteVector(data.begin(), data.end()), time, cut_short});
    if ((endpoint & inbound) != 0) {
        if (!looks_like_ftdi_status(data)) return decide(false);
        if (++status_packets_ == convincing) return decide(true);
    }
    if (undecided_.size() == most_undecided || data.size() > 4096) finish();
}

void UsbAdapter::finish() {
    if (ftdi_) return;
    decide(status_packets_ > 0);
    if (status_packets_ == 0) ftdi_.reset();
}

void UsbAdapter::decide(bool ftdi) {
    ftdi_ = ftdi;
    for (const Transfer& transfer : undecided_)
        deliver(transfer.endpoint, transfer.data, transfer.time, transfer.cut_short);
    undecided_.clear();
}

void UsbAdapter::deliver(Byte endpoint, Bytes data, Time time, bool cut_short) {
    const FlowHandle& flow = flow_of(endpoint);
    const bool sent = (endpoint & inbound) == 0;
    flow->known_serial = known_serial_;
    if (ports_.size() == 1) flow->bus.line = line_;
    Chunk chunk{.bytes = data,
                .time = time,
                .direction = sent ? Direction::sent : Direction::received,
                .stamped_at_start = sent};
    if (sent || ftdi_ != true) {
        flows_.add(flow, chunk);
    } else {
        // Every USB packet starts with the status. High-speed chips have packets of 512 bytes.
        const std::size_t packet_size = data.size() > 65 && !looks_like_ftdi_status(data.subspan(64)) ? 512 : 64;
        ByteVector bytes;
        for (; data.size() >= 2; data = slice(data, packet_size)) {
            append(bytes, slice(data, 2, packet_size - 2));
            chunk.loss_before = chunk.loss_before || (data[1] & 0x02) != 0;
            chunk.line_errors |= data[1] >> 2 & (parity_error | framing_error | line_break);
        }
        chunk.bytes = bytes;
        if (!bytes.empty() || chunk.loss_before) flows_.add(flow, chunk);
    }
    if (cut_short) flows_.add(flow, {.loss_before = true});
}

/// A port's two endpoints have the same number or neighbouring ones; FTDI's are 1 and 2, 3 and 4, and so on.
const FlowHandle& UsbAdapter::flow_of(Byte endpoint) {
    const auto own = (endpoint & inbound) != 0 ? &Port::in : &Port::out;
    const auto other = (endpoint & inbound) != 0 ? &Port::out : &Port::in;
    const int number = endpoint & 15;
    Port* nearest = nullptr;
    const auto distance = [&](const Port& port) { return std::abs((port.*other).value_or(0) - number); };
    for (Port& port : ports_) {
        if (port.*own == number) return port.flow;
        if (port.*own || (ftdi_ == true && (*(port.*other) - 1) / 2 != (number - 1) / 2)) continue;
        if (nearest == nullptr || distance(port) < distance(*nearest)) nearest = &port;
    }
    if (nearest == nullptr) {
        const std::string name = ports_.empty() ? name_ : fmt::format("{} endpoint {}", name_, number);
        nearest = &ports_.emplace_back(
            Port{.flow = flows_.open({.name = name, .stamper = Stamper::host}, known_serial_)});
    }
    nearest->*own = static_cast<Byte>(number);
    return nearest->flow;
}

}  // namespace tap485
