#include "analyzer/frame_relay.hpp"
#include <utility>

namespace tap485 {
namespace {

constexpr std::size_t batch_frames = 512;
constexpr std::size_t most_batches = 8;

/// Unwinds the source once nobody wants its frames.
struct Abandoned : std::exception {};

/// Asks early for memory that the other core wrote. Waiting for it would cost more than the second core gives.
void fetch_ahead(const void* first, std::size_t done, std::size_t size) {
    constexpr std::size_t distance = 1024;
    if (done + distance < size) __builtin_prefetch(static_cast<const char*>(first) + done + distance);
}

}  // namespace

void FrameRelay::Batch::clear() {
    buses.clear();
    frames.clear();
    bytes.clear();
    damage.clear();
}

FrameRelay::FrameRelay(Source source) : thread_([this, source = std::move(source)] { run(source); }) {}

FrameRelay::~FrameRelay() {
    {
        const std::scoped_lock lock(mutex_);
        abandoned_ = true;
    }
    changed_.notify_all();
    thread_.join();
}

void FrameRelay::run(const Source& source) {
    try {
        source(*this);
    } catch (const std::exception&) {
        filling_.failure = std::current_exception();
    }
    filling_.last = true;
    send();
}

void FrameRelay::take(Frame& frame) {
    filling_.frames.emplace_back(frame);
    filling_.bytes << as_text(frame.bytes);
    if (frame.is_damaged()) filling_.damage.push_back(frame.damage);
    if (filling_.frames.size() == batch_frames && !send()) throw Abandoned();
}

bool FrameRelay::send() {
    std::unique_lock lock(mutex_);
    // Waking a thread costs as much as a few hundred frames, so a full queue first drains by half.
    if (full_.size() == most_batches)
        changed_.wait(lock, [&] { return abandoned_ || 2 * full_.size() <= most_batches; });
    if (abandoned_) return false;
    Batch batch = spare_.empty() ? Batch{} : std::move(spare_.back());
    if (!spare_.empty()) spare_.pop_back();
    lock.unlock();
    batch = filling_;
    filling_.clear();
    lock.lock();
    full_.push_back(std::move(batch));
    if (2 * full_.size() >= most_batches || full_.back().last) changed_.notify_all();
    return true;
}

bool FrameRelay::deliver(Pipeline& pipeline) {
    {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [&] { return !full_.empty(); });
        spare_.push_back(std::exchange(emptying_, std::move(full_.front())));
        full_.pop_front();
        if (2 * full_.size() == most_batches) changed_.notify_all();
    }
    for (const Bus& bus : emptying_.buses) pipeline.add_bus(bus);
    Cursor bytes(as_bytes(emptying_.bytes.view()));
    auto damage = emptying_.damage.begin();
    std::size_t index = 0;
    for (const Entry& entry : emptying_.frames) {
        const std::size_t done = index++ * sizeof(Entry);
        fetch_ahead(emptying_.frames.data(), done, emptying_.frames.size() * sizeof(Entry));
        fetch_ahead(emptying_.frames.data(), done + sizeof(Entry) / 2, emptying_.frames.size() * sizeof(Entry));
        fetch_ahead(emptying_.bytes.view().data(), bytes.position(), emptying_.bytes.size());
        Frame& frame = pipeline.next_frame();
        static_cast<FrameFacts&>(frame) = entry.facts;
        assign(frame.bytes, bytes.take(entry.size));
        if (entry.damaged) {
            frame.damage = std::move(*damage++);
        } else {
            frame.damage.clear();
        }
        pipeline.take(frame);
    }
    if (emptying_.failure) std::rethrow_exception(emptying_.failure);
    return !emptying_.last;
}

}  // namespace tap485
