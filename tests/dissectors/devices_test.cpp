#include "tests/support/reading.hpp"

namespace tap485::tests {
namespace {

Json as_device(const std::string& profile, std::initializer_list<Exchange> exchanges) {
    ByteVector dump;
    for (const auto& [request, reply] : exchanges) append(dump, joined({request, reply}));
    return decode(dump, {"-v", "--device", "1=" + profile});
}

Json read_as(const std::string& profile, int start, const std::vector<int>& registers) {
    return values_of(as_device(profile, {read_registers(1, 3, start, registers)}).at(1));
}

}  // namespace

TEST_CASE("lead-dry-type: the manual's examples", "[devices]") {
    const Json records = decode(hex("01030000000305CB 0103067000012C03E92B0E 01040000000131CA 01040200097936"),
                                {"--device", "1=lead-dry-type"});
    CHECK(values_of(records.at(1)) == Json{{"phase_a", "open-circuit"}, {"phase_b", 30.0}, {"phase_c", 100.1}});
    const Json relays = values_of(records.at(3));
    CHECK(relays["fan"] == true);
    CHECK(relays["trip"] == false);
    CHECK(relays["device_fault"] == true);
}

TEST_CASE("lead-dry-type: sentinels and negatives", "[devices]") {
    CHECK(read_as("lead-dry-type", 0, {0x6000, 0x8000, 0x5000, -123}) == Json{{"phase_a", "over-range"},
                                                                              {"phase_b", "under-range"},
                                                                              {"phase_c", "sensor-fault"},
                                                                              {"channel_d", -12.3}});
}

TEST_CASE("lead-dry-type: bit 3 has both meanings on four channels until the variant is named", "[devices]") {
    const auto relays = [](const std::string& profile) {
        return values_of(
            as_device(profile, {read_registers(1, 3, 0, {600, 610, 620, 500}), read_registers(1, 4, 0, {8})})
                .at(3));
    };
    CHECK(relays("lead-dry-type")["core_over_temperature_or_room_fan"] == true);
    CHECK(relays("lead-dry-type")["device_fault"] == false);
    CHECK(relays("lead-dry-type:type-g")["room_fan"] == true);
    CHECK(relays("lead-dry-type:type-i")["core_over_temperature"] == true);
}

TEST_CASE("five-word: the manual's example, and its fault values", "[devices]") {
    const Json values = values_of(
        decode(hex("02030000000585FA 02030A000000420039003B0018AEB3"), {"--device", "2=five-word"}).at(1));
    CHECK(Json{values["phase_a"], values["phase_b"], values["phase_c"], values["fan_timer"]} ==
          Json{31, 22, 24, 24});
    const Json edges = read_as("five-word", 0, {0, 0x05, 0x06, 0xF5, 0});
    CHECK(Json{edges["phase_a"], edges["phase_b"], edges["phase_c"]} == Json{"sensor-fault", -29, "sensor-fault"});
}

TEST_CASE("five-word: errors come with or without the 80h bit", "[devices]") {
    for (const char* refusal : {"01 03 02", "01 83 02"}) {
        const Json reply = as_device("five-word", {{rtu("01 03 0000 0006"), rtu(refusal)}}).at(1);
        CHECK(reply["check"] == "ok");
        CHECK(reply["exception"] == 2);
        CHECK_HAS(reply["meaning"], "wrong start address or count");
    }
}

TEST_CASE("hy-bwd3k: the manual's example", "[devices]") {
    const Json values =
        values_of(decode(hex("020300000004443A 0203080000015201530151130F"), {"--device", "2=hy-bwd3k"}).at(1));
    CHECK(Json{values["phase_a"], values["phase_b"], values["phase_c"], values["door_open"]} ==
          Json{33.8, 33.9, 33.7, false});
}

TEST_CASE("hy-bwd3k: the fan command's reply is no echo", "[devices]") {
    const Json records = as_device("hy-bwd3k", {{rtu("01 05 0000 FF00"), rtu("01 05 0000 FF00")}});
    CHECK(column(records, "role") == Json{"request", "response"});
    CHECK_HAS(records[0]["meaning"], "start fan");
}

TEST_CASE("hy-bwd3k: addresses count bytes, and a read past 0 is uncertain", "[devices]") {
    const Json reply = as_device("hy-bwd3k", {read_registers(1, 3, 4, {501, -20})}).at(1);
    CHECK(values_of(reply) == Json{{"phase_b", 50.1}, {"phase_c", -2.0}});
    CHECK(column(reply["readings"], "uncertain") == Json{true, true});
}

TEST_CASE("nhr-215: one value three times, in an assumed unit until register 13 is seen", "[devices]") {
    const Exchange measure = read_registers(1, 3, 1, {-2, 0x1DC0, 0x1DC0, -2, -12345});
    const Json records = as_device("nhr-215", {measure, read_registers(1, 3, 13, {33}), measure});
    CHECK(values_of(records.at(1)) ==
          Json{{"temperature", -1234.56}, {"temperature_swapped", -1234.56}, {"temperature_short", -1234.5}});
    CHECK(records.at(5)["readings"][0]["unit"] == "°F");
    CHECK(as_device("nhr-215", {measure}).at(1)["readings"][0]["unit_assumed"] == true);
}

TEST_CASE("nhr-215: writes and its own exception codes read as meaning", "[devices]") {
    const Json records = as_device("nhr-215", {{rtu("01 10 000E 0001 02 000A"), rtu("01 90 03")}});
    CHECK_HAS(records.at(0)["meaning"], "damping time = 1.0");
    CHECK_HAS(records.at(1)["meaning"], "password");
}

TEST_CASE("swp-dry-type: the manual's example", "[devices]") {
    const Json records = decode("@01RD17\r@01RD010A078001205C020100C8090140000001800464\r");
    CHECK(column(records, "function") == Json{"RD", "RD"});
    CHECK(column(records, "profile") == Json{"swp-dry-type", "swp-dry-type"});
    const Json values = values_of(records.at(1));
    CHECK(Json{values["phase_a"], values["phase_b"], values["phase_c"], values["room"]} ==
          Json{-0.7, 60.4, 250.4, "open-circuit"});
    CHECK(values["device_fault"] == true);
    CHECK(find(records[1]["readings"], "name", "phase_c")["state"] == "over-range");
}

TEST_CASE("swp: a refusal, and a command that we do not know", "[devices]") {
    const Json records = decode(
        joined({swp(0x1A, "RD"), swp(0x1A, "**"), swp(0x1A, "RE", hex("0010 02")), swp(0x1A, "RE", hex("3412"))}));
    CHECK(column(records, "address") == Json{26, 26, 26, 26});
    CHECK(column(records, "request") == Json{nullptr, 1, nullptr, 3});
    CHECK(records[1]["anomalies"] == Json{"exception"});
    CHECK(records[3]["readings"].empty());
}

}  // namespace tap485::tests
