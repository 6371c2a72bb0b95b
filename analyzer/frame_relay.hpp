#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "analyzer/pipeline.hpp"

namespace tap485 {

/// Reads and frames on a thread of its own, and hands the frames over in batches. Order and failures are kept.
class FrameRelay final : private BusSink {
public:
    /// Runs on that thread, and gives its frames to the sink.
    using Source = std::function<void(BusSink&)>;

    explicit FrameRelay(Source source);
    FrameRelay(const FrameRelay&) = delete;
    FrameRelay& operator=(const FrameRelay&) = delete;
    /// Stops the source at its next batch.
    ~FrameRelay() override;

    /// Gives `pipeline` the next batch. False after the last; throws what the source threw.
    bool deliver(Pipeline& pipeline);

private:
    struct Entry {
        explicit Entry(const Frame& frame)
            : facts(frame), size(static_cast<std::uint32_t>(frame.bytes.size())), damaged(frame.is_damaged()) {}

        FrameFacts facts;
        std::uint32_t size;
        bool damaged;
    };
    /// Flat, so that the other core reads it front to back.
    struct Batch {
        std::vector<Bus> buses;  ///< To add before the frames
        std::vector<Entry> frames;
        TextBuffer bytes;
        std::vector<Damage> damage;
        std::exception_ptr failure;
        bool last = false;

        void clear();
    };

    void add_bus(const Bus& bus) override { filling_.buses.push_back(bus); }
    void take(Frame& frame) override;
    void run(const Source& source);
    bool send();

    // Each thread's own data has its own cache lines.
    alignas(128) Batch filling_;  ///< Never leaves its thread: writing piecemeal to shared memory stalls a core
    alignas(128) Batch emptying_;

    alignas(128) std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<Batch> full_;
    std::vector<Batch> spare_;
    bool abandoned_ = false;
    std::thread thread_;
};

}  // namespace tap485
