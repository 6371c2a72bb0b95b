#pragma once

#include <bitset>
#include <unordered_map>

#include "analyzer/dialogue/record.hpp"

namespace tap485 {

/// The last known value of each coil and holding register, in bounded memory.
class RegisterCache {
public:
    void store(const Device& device, const Block& block, const Message& message);
    void forget(const Device& device, const Block& block);
    std::optional<std::uint16_t> find(const Device& device, Table table, unsigned address) const;

private:
    static constexpr unsigned page_size = 128;

    struct Page {
        std::array<std::uint16_t, page_size> values{};
        std::array<bool, page_size> known{};
    };

    static std::uint64_t key_of(const Device& device, Table table, unsigned address) {
        return std::uint64_t{device.index} << 12 | (table == Table::coil ? 1U << 11 : 0U) | address / page_size;
    }

    std::unordered_map<std::uint64_t, Page> pages_;
};

}  // namespace tap485
