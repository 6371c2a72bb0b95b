#include "dissectors/modbus/body.hpp"

#include "dissectors/modbus/functions.hpp"

namespace tap485::modbus {
namespace {

constexpr Phrase too_short{"a field is missing", "缺少字段"};
constexpr Phrase too_long{"it is longer than its function allows", "长度超过该功能码的规定"};
constexpr Phrase no_code{"the exception has no code", "异常应答缺少错误代码"};
constexpr Phrase wrong_byte_count{"the byte count does not match the data", "字节数与数据长度不符"};
constexpr Phrase count_disagrees{"the byte count does not match the quantity", "字节数与数量不符"};
constexpr Phrase bad_quantity{"the quantity is outside the protocol's limits", "数量超出协议允许的范围"};
constexpr Phrase past_the_end{"the block runs past address 65535", "地址范围超过 65535"};
constexpr Phrase odd_registers{"the byte count is odd, so a register is cut in half", "字节数为奇数，寄存器不完整"};
constexpr Phrase bad_coil_value{"a coil takes only FF00 or 0000", "线圈值只能是 FF00 或 0000"};
constexpr Phrase bad_file_reference{"a file sub-request is ill-formed", "文件子请求格式错误"};

std::size_t counted_size(Bytes head, std::size_t count_at) {
    return count_at + 1 + (count_at < head.size() ? head[count_at] : 0);
}

std::size_t identification_size(Bytes head) {
    Cursor cursor(head);
    std::size_t size = 8;
    for (int objects = cursor.skip(7).u8(); objects > 0 && size <= longest_body && !cursor.overrun(); --objects) {
        const Byte length = cursor.skip(1).u8();
        cursor.skip(length);
        size += 2U + length;
    }
    return size;
}

const Phrase* block_flaw(Cursor& cursor, unsigned most) {
    const unsigned start = cursor.u16();
    const unsigned count = cursor.u16();
    if (count == 0 || count > most) return &bad_quantity;
    return start + count > 0x10000 ? &past_the_end : nullptr;
}

const Phrase* write_flaw(Cursor& cursor, Table table, unsigned most) {
    const Block block{table, 0, Cursor(cursor.rest()).skip(2).u16()};
    if (const Phrase* flaw = block_flaw(cursor, most)) return flaw;
    return cursor.u8() == block.data_size() ? nullptr : &count_disagrees;
}

const Phrase* file_flaw(Cursor& cursor, Byte function, Role role) {
    if (cursor.u8() == 0) return &bad_quantity;
    while (cursor.left() > 0) {
        const bool read_reply = function == read_file_record && role == Role::response;
        const std::size_t length = read_reply ? cursor.u8() : 0;
        if (cursor.u8() != file_reference || (read_reply && length % 2 == 0)) return &bad_file_reference;
        if (read_reply) {
            cursor.skip(length - 1);
        } else {
            const std::size_t registers = cursor.skip(4).u16();
            if (function == write_file_record) cursor.skip(2 * registers);
        }
    }
    return cursor.overrun() ? &bad_file_reference : nullptr;
}

const Phrase* content_flaw(Bytes body, Role role) {
    const Byte function = body[1];
    const bool request = role == Role::request;
    Cursor cursor(body.subspan(2));
    switch (function) {
    case read_coils:
    case read_discrete_inputs:
        if (request) return block_flaw(cursor, 2000);
        return cursor.u8() == 0 ? &bad_quantity : nullptr;
    case read_holding_registers:
    case read_input_registers:
    case read_write_registers:
        if (request) {
            const Phrase* flaw = block_flaw(cursor, 125);
            return flaw == nullptr && function == read_write_registers ? write_flaw(cursor, Table::holding, 121)
                                                                       : flaw;
        }
        if (body[2] == 0) return &bad_quantity;
        return body[2] % 2 != 0 ? &odd_registers : nullptr;
    case write_coil: {
        const std::uint16_t value = cursor.skip(2).u16();
        return value == 0 || value == coil_on ? nullptr : &bad_coil_value;
    }
    case write_coils: return request ? write_flaw(cursor, Table::coil, 1968) : block_flaw(cursor, 1968);
    case write_registers: return request ? write_flaw(cursor, Table::holding, 123) : block_flaw(cursor, 123);
    case read_file_record:
    case write_file_record: return file_flaw(cursor, function, role);
    case read_fifo_queue:
        return !request && body.size() != 6 + 2 * std::size_t{cursor.skip(2).u16()} ? &count_disagrees : nullptr;
    default: return nullptr;
    }
}

bool has_byte_count(Byte function, Role role) {
    if (function == read_file_record || function == write_file_record || function == read_write_registers)
        return true;
    if (role == Role::request) return function == write_coils || function == write_registers;
    return function <= read_input_registers || function == get_event_log || function == report_server_id;
}

}  // namespace

BodySizes body_sizes(Bytes head) {
    if (head.size() < 2) return {};
    if ((head[1] & exception_bit) != 0) return {0, 3};
    switch (head[1]) {
    case read_coils:
    case read_discrete_inputs:
    case read_holding_registers:
    case read_input_registers: return {6, counted_size(head, 2)};
    case diagnostics:
    case write_coil:
    case write_register: return {6, 6};
    case read_exception_status: return {2, 3};
    case get_event_counter: return {2, 6};
    case get_event_log:
    case report_server_id: return {2, counted_size(head, 2)};
    case write_coils:
    case write_registers: return {counted_size(head, 6), 6};
    case read_file_record:
    case write_file_record: return {counted_size(head, 2), counted_size(head, 2)};
    case mask_write_register: return {8, 8};
    case read_write_registers: return {counted_size(head, 10), counted_size(head, 2)};
    case read_fifo_queue: return {4, 4U + Cursor(head).skip(2).u16()};
    case encapsulated:
        if (head.size() > 2 && head[2] != device_identification) return {};
        return {5, identification_size(head)};
    default: return {};
    }
}

bool is_plain_refusal(Bytes body) {
    return body.size() == 3 && body[1] < exception_bit && body[1] != read_exception_status && is_public(body[1]) &&
           body[2] >= 1 && body[2] <= last_exception_code;
}

const Phrase* flaw_of(Bytes body, Role role) {
    if (body.size() < 2) return &too_short;
    if ((body[1] & exception_bit) != 0) {
        if (body.size() == 3) return nullptr;
        return body.size() < 3 ? &no_code : &too_long;
    }
    const BodySizes sizes = body_sizes(body);
    const std::size_t size = role == Role::request ? sizes.request : sizes.response;
    if (size == 0) return nullptr;
    if (size == body.size()) return content_flaw(body, role);
    if (role != Role::request && is_plain_refusal(body)) return nullptr;
    // Sub-function 0 echoes data of any length.
    if (body[1] == diagnostics && body.size() >= 4 && body[2] == 0 && body[3] == 0) return nullptr;
    if (has_byte_count(body[1], role) && body.size() > 3) return &wrong_byte_count;
    return body.size() < size ? &too_short : &too_long;
}

Shape shape_of(Bytes body) {
    if (body.size() >= 2 && (body[1] & exception_bit) != 0)
        return {.role = Role::response, .flawed = body.size() != 3};
    const BodySizes sizes = body_sizes(body);
    const bool request_size = sizes.request == body.size();
    const bool response_size = sizes.response == body.size();
    if (request_size != response_size) {
        const Role role = request_size ? Role::request : Role::response;
        return {.role = role, .flawed = content_flaw(body, role) != nullptr};
    }
    const bool sound_request = flaw_of(body, Role::request) == nullptr;
    const bool sound_response = flaw_of(body, Role::response) == nullptr;
    if (sound_request == sound_response) return {.role = Role::unknown, .flawed = !sound_request};
    return {.role = sound_request ? Role::request : Role::response};
}

Request expect_reply(Bytes body, const Protocol& protocol) {
    Request request{.protocol = &protocol};
    if (body.size() < 2) return request;
    const auto mirror = [&](std::size_t head, std::size_t size) {
        const Bytes known = slice(body, 0, std::min(head, request.reply_head.size()));
        std::copy(known.begin(), known.end(), request.reply_head.begin());
        request.reply_head_size = static_cast<std::uint8_t>(known.size());
        request.reply_size = static_cast<std::uint16_t>(size);
    };
    const Byte function = body[1];
    mirror(2, 0);
    switch (function) {
    case read_coils:
    case read_discrete_inputs:
    case read_holding_registers:
    case read_input_registers:
    case read_write_registers: {
        const std::size_t data = Block{table_of(function), 0, Cursor(body).skip(4).u16()}.data_size();
        if (data == 0 || data + 3 > longest_body) break;
        mirror(2, 3 + data);
        request.reply_head[request.reply_head_size++] = static_cast<Byte>(data);
        break;
    }
    case write_coil:
    case write_register:
    case write_coils:
    case write_registers: mirror(6, 6); break;
    case mask_write_register:
    case write_file_record: mirror(8, body.size()); break;
    case diagnostics: mirror(4, body.size()); break;
    case read_exception_status: mirror(2, 3); break;
    case get_event_counter: mirror(2, 6); break;
    case encapsulated: mirror(3, 0); break;
    default: break;
    }
    // Some devices do answer at address 0, so a read sent there still awaits a reply.
    const bool reads = function <= read_input_registers || function == read_write_registers;
    const bool silences = function == diagnostics && Cursor(body).skip(2).u16() == 4;
    request.broadcast = silences || (body[0] == 0 && !reads && !protocol.traits.networked);
    return request;
}

Fit fit_reply(Bytes body, const Request& request) {
    if (body.size() < 2 || request.reply_head_size < 2) return Fit::unrelated;
    const bool same_function = (body[1] & ~exception_bit) == request.reply_head[1];
    const bool refuses = (body[1] & exception_bit) != 0 || is_plain_refusal(body);
    const bool same_content =
        (request.reply_size == 0 || request.reply_size == body.size()) && body.size() >= request.reply_head_size &&
        std::mismatch(request.head().begin() + 2, request.head().end(), body.begin() + 2).first ==
            request.head().end();
    if (body[0] != request.reply_head[0]) {
        return same_function && (same_content || refuses) ? Fit::wrong_address : Fit::unrelated;
    }
    if (!same_function) return Fit::wrong_function;
    if (refuses) return Fit::refusal;
    return same_content ? Fit::exact : Fit::wrong_content;
}

}  // namespace tap485::modbus
