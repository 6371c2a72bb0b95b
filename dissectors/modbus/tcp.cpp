#include "dissectors/modbus/body.hpp"
#include "dissectors/modbus/modbus.hpp"
#include "dissectors/modbus/wrapping.hpp"

namespace tap485::modbus {
namespace {

constexpr std::size_t header_size = 6;  // The MBAP header, less the unit, which belongs to the body

Bytes after_header(Bytes frame) { return slice(frame, header_size); }

/// The length that a sound header announces, or 0.
std::size_t announced_length(Bytes ahead) {
    Cursor header(ahead);
    const std::uint16_t protocol = header.skip(2).u16();
    const std::size_t size = header.u16();
    const auto function = static_cast<Byte>(header.skip(1).u8() & ~exception_bit);
    const bool sound = !header.overrun() && protocol == 0 && size >= 2 && size <= longest_body && function != 0;
    return sound ? header_size + size : 0;
}

class Tcp final : public Wrapping<Protocol> {
public:
    Tcp() : Wrapping({"modbus-tcp", "modbus", "", false, true}) {}

    void find_regular(Bytes ahead, Shapes& found) const override { find(ahead, true, found); }
    void find_irregular(Bytes ahead, Shapes& found) const override { find(ahead, false, found); }

    Byte address_of(Bytes frame) const override { return Cursor(after_header(frame)).u8(); }

    Request expect(Bytes request) const override {
        Request expected = expect_reply(after_header(request), *this);
        expected.fingerprint = fingerprint_of(after_header(request));
        expected.transaction = Cursor(request).u16();
        return expected;
    }

    Fit fit(Bytes reply, const Request& request) const override {
        if (request.protocol != this || Cursor(reply).u16() != request.transaction) return Fit::unrelated;
        return std::max(fit_reply(after_header(reply), request), Fit::wrong_address);
    }

    std::size_t reply_length(const Request& request) const override {
        return request.reply_size == 0 ? 0 : header_size + request.reply_size;
    }

    void parse(Bytes frame, Role role, Condition /*condition*/, Message& message) const override {
        parse_body(after_header(frame), role, {header_size, 1}, message);
    }

    Fields fields(Bytes frame, Role role, bool /*cut*/, const Message& message) const override {
        Fields fields;
        Cursor header(frame);
        for (const Phrase label :
             {Phrase{"transaction", "事务标识"}, Phrase{"protocol", "协议标识"}, Phrase{"length", "长度"}}) {
            const Extent extent{header.position(), 2};
            fields.push_back({label, verbatim(std::to_string(header.u16())), extent, FieldKind::framing});
        }
        for (Field& field : body_fields(after_header(frame), role, {header_size, 1}, message)) {
            fields.push_back(std::move(field));
        }
        return fields;
    }

    ByteVector due_checksum(Bytes /*frame*/) const override { return {}; }
    ByteVector modbus_body(Bytes frame) const override {
        return {after_header(frame).begin(), after_header(frame).end()};
    }

private:
    /// With no checksum, only a body that agrees with its header is strong enough to count as regular.
    void find(Bytes ahead, bool regular, Shapes& found) const {
        const std::size_t length = announced_length(ahead);
        if (length == 0 || length > ahead.size()) return;
        const Bytes body = after_header(ahead.first(length));
        const BodySizes sizes = body_sizes(body);
        const bool agrees =
            is_public(body[1] & ~exception_bit) && (sizes.request == body.size() || sizes.response == body.size());
        if (agrees != regular) return;
        Shape shape = shape_of(body);
        shape.protocol = this;
        shape.length = static_cast<std::uint16_t>(length);
        found.add(shape);
    }
};

}  // namespace

const Protocol& tcp() {
    static const Tcp instance;
    return instance;
}

}  // namespace tap485::modbus
