#include "tests/support/programs.hpp"

// What users stored with a release opens in every later one. The files in tests/stored are never made again.
namespace tap485::tests {

TEST_CASE("A recording of version 1 opens whole", "[stored]") {
    const std::string recording = read_file(project_file("tests/stored/recording-1.pcap"));
    const Json capture = report(recording)["capture"];
    CHECK(Json{capture["records"], capture["intact"]} == Json{50, 50});
    CHECK(Json{capture["buses"][0]["baud"], capture["buses"][0]["character_format"]} == Json{19200, "8E1"});
    CHECK(values_of(decode(recording).back())["phase_b"] == 85.0);
}

TEST_CASE("A profile of format 1 keeps its meaning", "[stored]") {
    const auto [request, reply] = read_registers(9, 3, 0, {248, 0, 1, 1, 0x0030, 2, 0x5431, 0x3000});
    const Json record =
        decode(joined({request, reply}), {"--profile", project_file("tests/stored/profile-1.toml")}).at(1);
    CHECK(
        values_of(record) ==
        Json{
            {"level", 12.5}, {"unit", "ft"}, {"overflow", false}, {"pumps", 3}, {"running", true}, {"tag", "T10"}});
    CHECK(record["readings"][0]["unit"] == "ft");
}

}  // namespace tap485::tests
