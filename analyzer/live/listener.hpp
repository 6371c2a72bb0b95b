#pragma once

#include <atomic>
#include <deque>
#include <thread>

#include "analyzer/live/baud_hunter.hpp"
#include "analyzer/live/mailbox.hpp"
#include "analyzer/live/recorder.hpp"
#include "analyzer/live/source.hpp"

namespace tap485 {

struct LiveOptions {
    std::vector<std::string> ports;  ///< One, or the master's and the devices' side of a four-wire line
    bool keep_rts_dtr = false;
    std::optional<RecordingOptions> recording;
    std::optional<Time> duration;
    const std::atomic<bool>* interrupted = nullptr;
};

/// Reads, stamps and records on a thread of its own, so that nothing downstream can cost a byte.
class Listener final : private SourceListener {
public:
    /// Opens the ports and the recording, or throws Error.
    Listener(LiveOptions options, const LineOverrides& overrides);

    /// Waits at most `patience`.
    Delivery take(Time patience) { return mailbox_.take(patience); }

private:
    void heard(const Chunk& chunk) override;
    void notice(Text text) override { mailbox_.post_notice(std::move(text)); }

    Time now() const;
    bool should_end(const std::stop_token& stop) const;
    void run(const std::stop_token& stop);
    void listen_once();
    void hunt(Time time);
    void end_hunt(Time time);
    void settle_line(const LineSettings& line, Time time);

    LiveOptions options_;
    Time clock_offset_;
    Time start_;
    Time last_heard_;
    std::optional<BaudHunter> hunter_;
    std::deque<Source> sources_;
    std::optional<Recorder> recorder_;
    Mailbox mailbox_;
    bool silence_told_ = false;
    std::jthread thread_;
};

}  // namespace tap485
