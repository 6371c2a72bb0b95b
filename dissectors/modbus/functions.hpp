#pragma once

#include "dissectors/message.hpp"

namespace tap485::modbus {

/// The public function codes of the Modbus Application Protocol 1.1b3.
enum Function : Byte {
    read_coils = 1,
    read_discrete_inputs = 2,
    read_holding_registers = 3,
    read_input_registers = 4,
    write_coil = 5,
    write_register = 6,
    read_exception_status = 7,
    diagnostics = 8,
    get_event_counter = 11,
    get_event_log = 12,
    write_coils = 15,
    write_registers = 16,
    report_server_id = 17,
    read_file_record = 20,
    write_file_record = 21,
    mask_write_register = 22,
    read_write_registers = 23,
    read_fifo_queue = 24,
    encapsulated = 43,
};

inline constexpr Byte exception_bit = 0x80;
inline constexpr Byte last_exception_code = 11;
inline constexpr Byte device_identification = 14;
inline constexpr Byte file_reference = 6;
inline constexpr std::uint16_t coil_on = 0xFF00;

constexpr bool is_public(unsigned function) {
    constexpr std::uint64_t codes = 0b1'1111'0011'1001'1001'1111'1110 | std::uint64_t{1} << encapsulated;
    return function < 64 && (codes >> function & 1) != 0;
}

constexpr bool only_reads(unsigned function) { return function >= read_coils && function <= read_input_registers; }

constexpr Table table_of(unsigned function) {
    switch (function) {
    case read_coils:
    case write_coil:
    case write_coils: return Table::coil;
    case read_discrete_inputs: return Table::discrete;
    case read_input_registers: return Table::input;
    case read_holding_registers:
    case write_register:
    case write_registers:
    case mask_write_register:
    case read_write_registers: return Table::holding;
    default: return Table::none;
    }
}

Phrase function_label(unsigned function);
Phrase exception_label(Byte code);
Phrase diagnostic_label(unsigned subfunction);
Phrase object_label(Byte object);

}  // namespace tap485::modbus
