#include "analyzer/frame_batch.hpp"

namespace tap485 {
namespace {

/// Asks early for memory that the other core wrote. Waiting for it would cost more than the second core gives.
void fetch_ahead(const void* place, std::size_t distance) {
    // By number, as a pointer may not go past its array, while a prefetch may.
    const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(place) + distance;
    __builtin_prefetch(reinterpret_cast<const void*>(address));  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace

void FrameBatch::add(const Frame& frame) {
    entries_.emplace_back(frame);
    bytes_ << as_text(frame.bytes);
    if (frame.is_damaged()) add_damage(frame.damage);
}

void FrameBatch::add_damage(const Damage& damage) { damage_.push_back(damage); }

void FrameBatch::clear() {
    buses_.clear();
    entries_.clear();
    bytes_.clear();
    damage_.clear();
}

std::size_t FrameBatch::memory() const {
    std::size_t sum = entries_.size() * sizeof(Entry) + bytes_.size();
    for (const Damage& damage : damage_) sum += sizeof damage + damage.mended.size();
    return sum;
}

void FrameBatch::give_frames_to(Pipeline& pipeline) const {
    constexpr std::size_t distance = 1024;
    const Byte* bytes = as_bytes(bytes_.view()).data();
    auto damage = damage_.begin();
    for (const Entry& entry : entries_) {
        fetch_ahead(&entry, distance);
        fetch_ahead(&entry, distance + sizeof entry / 2);
        fetch_ahead(bytes, distance);
        Frame& frame = pipeline.next_frame();
        static_cast<FrameFacts&>(frame) = entry.facts;
        frame.bytes.assign({bytes, entry.size});
        bytes += entry.size;
        if (entry.damaged) [[unlikely]] {
            frame.damage = *damage++;
        } else if (frame.is_damaged()) {
            frame.damage.clear();
        }
        pipeline.take(frame);
    }
}

}  // namespace tap485
