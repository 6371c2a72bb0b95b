#include "tests/simulation/logs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace tap485::simulation {
namespace {

std::string clock_of(double time) {
    const std::int64_t milliseconds = std::llround(1000 * time);
    return fmt::format("14:{:02}:{:02}.{:03}", milliseconds / 60000, milliseconds / 1000 % 60, milliseconds % 1000);
}

std::string each(Bytes bytes, std::string_view pattern, std::string_view separator) {
    std::string text;
    for (const Byte byte : bytes)
        text += std::string(text.empty() ? "" : separator) + fmt::format(fmt::runtime(pattern), byte);
    return text;
}

std::string literal(Bytes bytes, std::string_view escape) {
    std::string text;
    for (const Byte byte : bytes) {
        const bool plain = is_printable(byte) && byte != '\\' && byte != '"' && byte != '\'';
        text += plain ? std::string(1, static_cast<char>(byte)) : fmt::format(fmt::runtime(escape), byte);
    }
    return text;
}

void add_dumps(Bytes all, std::map<std::string, std::string>& logs) {
    for (std::size_t at = 0; at < all.size(); at += 16) {
        const Bytes row = slice(all, at, 16);
        std::string pairs;
        for (std::size_t i = 0; i < row.size(); i += 2) pairs += to_hex(slice(row, i, 2)) + " ";
        logs["hexdump"] += fmt::format("{:08x}  {:23}  {:23}  |{}|\n", at, each(slice(row, 0, 8), "{:02x}", " "),
                                       each(slice(row, 8), "{:02x}", " "), to_printable(row));
        logs["xxd"] += fmt::format("{:08x}: {:40} {}\n", at, pairs, to_printable(row));
    }
    logs["ruler"] = "          00 01 02 03 04 05 06 07  08 09 0A 0B 0C 0D 0E 0F\n\n" + logs["hexdump"];
    logs["one line"] = to_hex(all, " ");
    logs["packed"] = to_hex(all);
}

}  // namespace

std::map<std::string, std::string> logs_of(const SimulatedBus& bus) {
    std::map<std::string, std::string> logs;
    std::size_t number = 0;
    for (const Burst& burst : bus.bursts) {
        const Bytes bytes = burst.bytes;
        const bool sent = burst.role == Role::request;
        const std::string time = clock_of(burst.start);
        const std::string spaced = to_hex(bytes, " ");
        const std::string escaped = each(bytes, "{:#x}", " ");
        logs["sscom"] += fmt::format("[{}]{}{} {}\n", time, sent ? "发→◇" : "收←◆", spaced, sent ? "□" : "");
        logs["uartassist"] +=
            fmt::format("[2026-03-10 {}]# {} HEX>\n{} \n\n", time, sent ? "SEND" : "RECV", spaced);
        logs["xcom"] += fmt::format("[2026-03-10 {}]\n{}\n", time, sent ? "TX：" + to_hex(bytes) : "RX：" + spaced);
        logs["modbus poll"] += fmt::format("{}:{:06}-{}\n", sent ? "Tx" : "Rx", ++number, spaced);
        logs["docklight"] += fmt::format("25.03.2026 {} [{}] - {} \nDetected Modbus Frame = {}\nCRC=OK\n", time,
                                         sent ? "TX" : "RX", spaced, spaced);
        logs["portmon"] += fmt::format("{}\t{}\tmaster.exe\tIRP_MJ_{}\tSerial0\tSUCCESS\tLength {}: {} \t\n",
                                       number, time.substr(0, 8), sent ? "WRITE" : "READ", bytes.size(), spaced);
        logs["libmodbus"] += sent ? each(bytes, "[{:02X}]", "") + "\nWaiting for a confirmation...\n"
                                  : each(bytes, "<{:02X}>", "") + "\n";
        logs["pymodbus"] +=
            fmt::format("2026-03-10 {} DEBUG transaction {}: {}\n", time, sent ? "SEND" : "RECV", escaped);
        if (!sent) logs["pymodbus"] += fmt::format("2026-03-10 {} DEBUG framer Processing: {}\n", time, escaped);
        logs["esphome"] += fmt::format("[{}][D][uart_debug:114]: {} {}\n", time.substr(0, 8), sent ? ">>>" : "<<<",
                                       to_hex(bytes, ":"));
        logs["socat"] += fmt::format("{} 2026/03/10 {}000  length={} from=0 to={}\n {}\n", sent ? '>' : '<', time,
                                     bytes.size(), bytes.size() - 1, each(bytes, "{:02x}", " "));
        logs["strace"] += fmt::format("{}000 {}(3, \"{}\", {}) = {}\n", time, sent ? "write" : "read",
                                      literal(bytes, "\\{:03o}"), bytes.size(), bytes.size());
        logs["python"] += fmt::format("b'{}'\n", literal(bytes, "\\x{:02x}"));
        logs["c array"] +=
            fmt::format("uint8_t f{}[{}] = {{ {} }};\n", number, bytes.size(), each(bytes, "0x{:02X}", ", "));
        logs["decimal"] +=
            fmt::format("{} Buffer({}) [{}]\n", sent ? "TX" : "RX", bytes.size(), each(bytes, "{}", ", "));
        logs["csv"] += fmt::format("{},2026-03-10T{}Z,{},{},\"{}\"\n", number, time, sent ? "out" : "in",
                                   bytes.size(), spaced);
        logs["json"] += fmt::format("{{\"ts\": {:.3f}, \"dir\": \"{}\", \"data\": \"{}\"}}\n",
                                    static_cast<double>(epoch) + burst.start, sent ? "tx" : "rx", to_hex(bytes));
        logs["manual"] += fmt::format("{}：{}\n", sent ? "主机发送" : "从机应答", each(bytes, "0x{:02X}", "—"));
        const Bytes body = bytes.first(bytes.size() - 2);
        const char* mark = sent ? "TX" : "RX";
        logs["java"] += fmt::format("{} {} [{}]\n", time, sent ? "write" : "read",
                                    fmt::join(std::vector<std::int8_t>(bytes.begin(), bytes.end()), ", "));
        logs["crc apart"] +=
            fmt::format("{} {} {} CRC: [{}]\n", time, mark, to_hex(body, " "), to_hex(bytes.last(2), " "));
        logs["columns"] += fmt::format("{},{},{:02X},{:02X},{},{}\n", time, mark, bytes[0], bytes[1],
                                       to_hex(body.subspan(2), " "), to_hex(bytes.last(2), " "));
        logs["length column"] += fmt::format("{}\t{}\t{}\t{}\n", time, mark, bytes.size(), spaced);
        const std::size_t head = number % 8 == 0 ? 2 : bytes.size();
        logs["packed pieces"] += fmt::format("{} {} {}\n", time, mark, to_hex(bytes.first(head)));
        if (head < bytes.size())
            logs["packed pieces"] += fmt::format("{} {} {}\n", time, mark, to_hex(bytes.subspan(head)));
        logs["suffix"] += each(bytes, "{:02X}h", "，") + "\n";
    }
    add_dumps(raw_dump(bus), logs);
    return logs;
}

std::map<std::string, std::string> logic_exports_of(const SimulatedBus& bus) {
    std::map<std::string, std::string> files{{"saleae 1", "Time [s],Value,Parity Error,Framing Error\n"},
                                             {"saleae 2", "name,type,start_time,duration,\"data\"\n"},
                                             {"saleae levels", "Time [s],Channel 0\n"}};
    for (const Burst& burst : bus.bursts) {
        for (std::size_t i = 0; i < burst.bytes.size(); ++i) {
            const double start = bus.start_of(burst, i);
            const Byte byte = burst.bytes[i];
            files["saleae 1"] += fmt::format("{:.9f},0x{:02X},,\n", start, byte);
            files["saleae 2"] += fmt::format("\"Async Serial\",\"data\",{:.9f},{:.9f},0x{:02X}\n", start,
                                             0.95 * bus.character(), byte);
            files["sigrok"] += fmt::format("uart-1: {:02X}\n", byte);
            files["sigrok samples"] += fmt::format("{:.0f}-{:.0f} uart-1: {:02X}\n", 1e6 * start,
                                                   1e6 * (start + 0.8 * bus.character()), byte);
        }
    }
    for (const auto& [time, level] : waveform(bus, {.baud = bus.baud}))
        files["saleae levels"] += fmt::format("{:.9f},{:d}\n", time, level);
    return files;
}

}  // namespace tap485::simulation
