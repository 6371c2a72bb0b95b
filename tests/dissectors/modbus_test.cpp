#include "dissectors/modbus/checksum.hpp"
#include "tests/support/reading.hpp"

namespace tap485::tests {
namespace {

struct FunctionExample {
    int function;
    const char* request;
    const char* reply;
};

constexpr std::array<FunctionExample, 19> public_functions{{
    {1, "0013 0013", "03 CD6B05"},
    {2, "00C4 0016", "03 ACDB35"},
    {3, "006B 0003", "06 022B 0000 0064"},
    {4, "0008 0001", "02 000A"},
    {5, "00AC FF00", "00AC FF00"},
    {6, "0001 0003", "0001 0003"},
    {7, "", "6D"},
    {8, "0000 A537", "0000 A537"},
    {11, "", "FFFF 0108"},
    {12, "", "08 0000 0108 0121 2000"},
    {15, "0013 000A 02 CD01", "0013 000A"},
    {16, "0001 0002 04 000A 0102", "0001 0002"},
    {17, "", "04 2A FF 4142"},
    {20, "0E 06 0004 0001 0002 06 0003 0009 0002", "0C 05 06 0DFE 0020 05 06 33CD 0040"},
    {21, "0D 06 0004 0007 0003 06AF 04BE 100D", "0D 06 0004 0007 0003 06AF 04BE 100D"},
    {22, "0004 00F2 0025", "0004 00F2 0025"},
    {23, "0003 0002 000E 0001 02 00FF", "04 00FE 0ACD"},
    {24, "04DE", "0006 0002 01B8 1284"},
    {43, "0E 01 00", "0E 01 01 00 00 02 00 04 41434D45 01 02 5431"},
}};

ByteVector body_of(int function, const char* data) {
    return joined({ByteVector{17, static_cast<Byte>(function)}, hex(data)});
}

bool fields_cover(const Json& record) {
    std::vector<int> covered(record.at("bytes").get<std::string>().size() / 2);
    for (const Json& field : record.at("fields")) {
        for (std::size_t i = 0; i < field.at("size"); ++i) ++covered.at(field.at("offset").get<std::size_t>() + i);
    }
    return std::all_of(covered.begin(), covered.end(), [](int times) { return times == 1; });
}

}  // namespace

TEST_CASE("The CRC agrees with Boost's at every length", "[modbus]") {
    SimulatedBus random;
    for (std::size_t size = 1; size <= 254; ++size) {
        const ByteVector body = random.random_bytes(size);
        REQUIRE(modbus::with_crc(body) == rtu(body));
    }
}

TEST_CASE("Any one flipped bit is located", "[modbus]") {
    const ByteVector frame = rtu(SimulatedBus().random_bytes(60));
    for (std::size_t bit = 0; bit < 8 * frame.size(); ++bit) {
        ByteVector damaged = frame;
        damaged[bit / 8] ^= static_cast<Byte>(1U << bit % 8);
        REQUIRE(modbus::flipped_bit(modbus::crc16(damaged), frame.size()) == bit);
    }
}

TEST_CASE("Every public function is framed, paired and split into fields", "[modbus]") {
    const bool as_ascii = GENERATE(false, true);
    for (const auto& [function, request, reply] : public_functions) {
        CAPTURE(as_ascii, function);
        const auto wrap = [&](Bytes body) { return as_ascii ? ascii(body) : rtu(body); };
        const Json records =
            decode(joined({wrap(body_of(function, request)), wrap(body_of(function, reply))}), {"-v"});
        REQUIRE(column(records, "role") == Json{"request", "response"});
        CHECK(records[1]["request"] == 1);
        for (const Json& record : records) {
            CAPTURE(record);
            CHECK(record["protocol"] == (as_ascii ? "modbus-ascii" : "modbus-rtu"));
            CHECK(record["address"] == 17);
            CHECK(record["function"] == function);
            CHECK(record["check"] == "ok");
            CHECK(fields_cover(record));
            CHECK((record["anomalies"].empty() || record["anomalies"] == Json{"setting-changed"}));
        }
    }
}

TEST_CASE("Every public function can be refused", "[modbus]") {
    for (const auto& [function, request, reply] : public_functions) {
        CAPTURE(function);
        const Json refusal =
            decode(joined({rtu(body_of(function, request)), rtu(body_of(function | 0x80, "02"))})).at(1);
        CHECK(refusal["function"] == function);
        CHECK(refusal["exception"] == 2);
        CHECK(refusal["request"] == 1);
    }
}

TEST_CASE("A reply takes its register numbers from its request", "[modbus]") {
    const Json registers = decode(joined({rtu("11 03 006B 0003"), rtu("11 03 06 022B 0000 0064")})).at(1);
    CHECK(registers["start"] == 107);
    CHECK(registers["values"] == Json{555, 0, 100});
    const Json coils = decode(joined({rtu("11 01 0013 000A"), rtu("11 01 02 CD01")})).at(1);
    CHECK(coils["values"] == Json{1, 0, 1, 1, 0, 0, 1, 1, 1, 0});
}

TEST_CASE("A broadcast awaits no reply", "[modbus]") {
    const ByteVector dump = joined({rtu("00 06 0001 0003"), rtu("11 04 0008 0001"), rtu("11 04 02 000A")});
    CHECK(column(decode(dump), "role") == Json{"request", "request", "response"});
    CHECK(problems_of(report(dump)).empty());
}

TEST_CASE("Vendor functions are framed with no known length", "[modbus]") {
    SimulatedBus bus;
    bus.run(1).play({rtu("07 41 0102030405"), rtu("07 41 AABBCCDDEEFF001122")});
    for (int i = 0; i < 3; ++i) {
        bus.play({rtu("01 42"), rtu("01 42")});
        bus.play({rtu("02 41 010203"), rtu(joined({hex("02 41"), bus.random_bytes(30)}))});
    }
    bus.run(1);
    const Json records = decode(raw_dump(bus));
    REQUIRE(column(records, "bytes") == truth_of(bus));
    CHECK(records[13]["request"] == 13);
}

TEST_CASE("A damaged frame keeps its bytes and is told its due checksum", "[modbus]") {
    const Json record = decode("01 03 00 00 00 04 44 08").at(0);
    CHECK(record["check"] == "bad");
    CHECK(record["bytes"] == "0103000000044408");
    CHECK(record["expected_checksum"] == "4409");
    CHECK(decode(":010300000004F9\r\n").at(0)["check"] == "bad");
    CHECK(decode("@01RD18\r").at(0)["check"] == "bad");
}

}  // namespace tap485::tests
