#pragma once

#include "analyzer/capture/reader.hpp"

namespace tap485 {

using Inputs = std::vector<std::shared_ptr<Input>>;

/// Several inputs as one capture in time order. Files that follow each other continue the same buses;
/// files that overlap in time, or whose clocks cannot be compared, are buses of their own.
class Capture {
public:
    Capture(const Inputs& inputs, ReadOptions options);

    bool next(Chunk& chunk);
    /// Complete once `next` has returned false.
    const CaptureInfo& info() const { return info_; }

private:
    struct Part {
        std::shared_ptr<Input> input;
        std::unique_ptr<Reader> reader;
        std::optional<Time> start;
        Clock clock = Clock::none;
        Chunk head;  ///< Its next chunk, while it is active
        Time now{};
        std::vector<std::uint32_t> buses;
        bool apart = false;
    };

    void open(Part& part);
    bool advance(Part& part);
    void retire(Part& part);
    void activate_due();
    std::uint32_t bus_of(Part& part, std::uint32_t own);

    ReadOptions options_;
    std::vector<Part> parts_;
    std::vector<Part*> active_;
    std::size_t next_part_ = 0;
    Part* current_ = nullptr;
    std::optional<std::uint64_t> last_recording_part_;
    bool dated_ = true;
    CaptureInfo info_;
};

}  // namespace tap485
