#include "analyzer/diagnosis/register_cache.hpp"

namespace tap485 {
namespace {

/// `count` is from 1 to 64.
std::uint64_t bits_from(unsigned first, unsigned count) { return ~std::uint64_t{0} >> (64 - count) << first; }

}  // namespace

RegisterCache::Page* RegisterCache::page_at(const Device& device, Table table, unsigned address) const {
    const std::size_t slot = slot_of(table, address);
    const bool there = device.index < by_device_.size() && slot < by_device_[device.index].size();
    return there ? by_device_[device.index][slot].get() : nullptr;
}

RegisterCache::Page& RegisterCache::add_page(const Device& device, Table table, unsigned address) {
    constexpr std::size_t most_memory = 4 << 20;
    if (memory_ > most_memory) *this = {};
    if (device.index >= by_device_.size()) by_device_.resize(device.index + 1);
    Pages& pages = by_device_[device.index];
    const std::size_t slot = slot_of(table, address);
    const std::size_t added = std::max(slot + 1, pages.size()) - pages.size();
    memory_ += sizeof(Page) + added * sizeof(void*);
    pages.resize(pages.size() + added);
    return *(pages[slot] = std::make_unique<Page>());
}

void RegisterCache::store(const Device& device, const Block& block, const Message& message) {
    if (block.table != Table::coil && block.table != Table::holding) return;
    const unsigned place = block.start % page_size;
    const bool usual = block.table == Table::holding && block.count > 0 && place + block.count <= page_size;
    Page* page = usual ? page_at(device, block.table, block.start) : nullptr;
    if (page == nullptr) return store_across_pages(device, block, message);
    page->known |= bits_from(place, block.count);
    copy_short(&page->values[std::size_t{2} * place], message.data.data(), std::size_t{2} * block.count);
}

void RegisterCache::store_across_pages(const Device& device, const Block& block, const Message& message) {
    for (unsigned address = block.start; address < block.end();) {
        Page* known = page_at(device, block.table, address);
        Page& page = known != nullptr ? *known : add_page(device, block.table, address);
        const unsigned end = std::min(block.end(), (address / page_size + 1) * page_size);
        page.known |= bits_from(address % page_size, end - address);
        Byte* value = &page.values[2 * (address % page_size)];
        const Byte* data = message.data.data();
        const unsigned first = address - block.start;
        if (block.table == Table::coil) {
            for (unsigned i = first, last = end - block.start; i < last; ++i, value += 2)
                value[1] = data[i / 8] >> i % 8 & 1;
        } else {
            copy_short(value, data + 2 * first, 2 * (end - address));
        }
        address = end;
    }
}

void RegisterCache::forget(const Device& device, const Block& block) {
    for (unsigned address = block.start; address < block.end(); ++address) {
        if (Page* page = page_at(device, block.table, address)) page->known &= ~bits_from(address % page_size, 1);
    }
}

std::optional<std::uint16_t> RegisterCache::find(const Device& device, Table table, unsigned address) const {
    const Page* page = page_at(device, table, address);
    if (page == nullptr || (page->known & bits_from(address % page_size, 1)) == 0) return std::nullopt;
    return Cursor(page->values).skip(2 * (address % page_size)).u16();
}

}  // namespace tap485
