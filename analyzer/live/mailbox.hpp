#pragma once

#include <condition_variable>
#include <mutex>

#include "analyzer/capture/reader.hpp"

namespace tap485 {

/// What the listening thread has gathered since it was last asked.
struct Delivery {
    std::optional<LineSettings> line;  ///< Once, before the first chunk
    ChunkQueue chunks;
    std::vector<Text> notices;
    std::optional<Time> now;  ///< No later chunk will be stamped before this
    std::exception_ptr failure;
    bool ended = false;
};

/// Between the thread that listens and the one that decodes. Only this is dropped from when that one falls behind.
class Mailbox {
public:
    explicit Mailbox(std::size_t most_bytes = 8 << 20) : most_bytes_(most_bytes) {}

    void post_line(const LineSettings& line);
    void post(const Chunk& chunk);
    void post_notice(Text text);
    /// Wakes the reader.
    void post_time(Time now);
    void post_end(std::exception_ptr failure);

    bool is_half_full() const;
    /// Waits for something new, at most `patience`.
    Delivery take(Time patience);

private:
    std::size_t load() const;

    std::size_t most_bytes_;
    mutable std::mutex mutex_;
    std::condition_variable posted_;
    Delivery delivery_;
    bool dropping_ = false;
};

}  // namespace tap485
