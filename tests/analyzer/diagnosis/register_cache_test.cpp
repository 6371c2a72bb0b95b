#include "analyzer/diagnosis/register_cache.hpp"

#include "tests/support/reading.hpp"

namespace tap485::tests {

TEST_CASE("The register cache holds what a plain map holds, across its pages", "[rules]") {
    SimulatedBus random;
    RegisterCache cache;
    std::map<std::pair<Table, unsigned>, std::uint16_t> truth;
    const Device device;
    for (int round = 0; round < 400; ++round) {
        const Block block{random.below(2) == 0 ? Table::coil : Table::holding,
                          static_cast<std::uint16_t>(random.below(200)),
                          static_cast<std::uint16_t>(1 + random.below(round % 2 == 0 ? 8 : 125))};
        Message message;
        message.data.assign(random.random_bytes(block.data_size()));
        const bool forgets = random.below(3) == 0;
        forgets ? cache.forget(device, block) : cache.store(device, block, message);
        for (unsigned i = 0; i < block.count; ++i) {
            truth[{block.table, block.start + i}] = message.item(block.table, i);
            if (forgets) truth.erase({block.table, block.start + i});
        }
        std::size_t wrong = 0;
        for (unsigned address = 0; address < 330; ++address) {
            const auto known = truth.find({block.table, address});
            const auto expected = known == truth.end() ? std::nullopt : std::optional{known->second};
            wrong += cache.find(device, block.table, address) != expected ? 1 : 0;
        }
        REQUIRE(wrong == 0);
    }
}

}  // namespace tap485::tests
