#include "analyzer/diagnosis/register_cache.hpp"

namespace tap485 {

void RegisterCache::store(const Device& device, const Block& block, const Message& message) {
    constexpr std::size_t most_pages = 8192;
    if (block.table != Table::coil && block.table != Table::holding) return;
    if (pages_.size() >= most_pages) pages_.clear();
    for (unsigned address = block.start; address < block.end();) {
        Page& page = pages_[key_of(device, block.table, address)];
        const unsigned end = std::min(block.end(), (address / page_size + 1) * page_size);
        std::fill_n(page.known.begin() + address % page_size, end - address, true);
        for (; address < end; ++address)
            page.values[address % page_size] = message.item(block.table, address - block.start);
    }
}

void RegisterCache::forget(const Device& device, const Block& block) {
    for (unsigned address = block.start; address < block.end(); ++address) {
        const auto page = pages_.find(key_of(device, block.table, address));
        if (page != pages_.end()) page->second.known[address % page_size] = false;
    }
}

std::optional<std::uint16_t> RegisterCache::find(const Device& device, Table table, unsigned address) const {
    const auto page = pages_.find(key_of(device, table, address));
    if (page == pages_.end() || !page->second.known[address % page_size]) return std::nullopt;
    return page->second.values[address % page_size];
}

}  // namespace tap485
