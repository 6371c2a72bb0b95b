#include "analyzer/live/mailbox.hpp"

namespace tap485 {

std::size_t Mailbox::load() const { return delivery_.chunks.bytes() + delivery_.chunks.size() * sizeof(Chunk); }

void Mailbox::post_line(const LineSettings& line) {
    const std::lock_guard lock(mutex_);
    delivery_.line = line;
}

void Mailbox::post(const Chunk& chunk) {
    const std::lock_guard lock(mutex_);
    if (dropping_) return;
    dropping_ = load() > most_bytes_;
    if (!dropping_) return delivery_.chunks.push(chunk);
    delivery_.chunks.push({.time = chunk.time, .loss_before = true});
    delivery_.notices.emplace_back(Phrase{
        "capture-loss: the output is read too slowly, so frames are left out of it; a recording has them all",
        "记录丢失：输出读取过慢，部分帧未显示；录制文件不受影响"});
}

void Mailbox::post_notice(Text text) {
    constexpr std::size_t most_notices = 100;
    const std::lock_guard lock(mutex_);
    if (delivery_.notices.size() < most_notices) delivery_.notices.push_back(std::move(text));
}

void Mailbox::post_time(Time now) {
    {
        const std::lock_guard lock(mutex_);
        delivery_.now = now;
    }
    posted_.notify_one();
}

void Mailbox::post_end(std::exception_ptr failure) {
    {
        const std::lock_guard lock(mutex_);
        delivery_.failure = std::move(failure);
        delivery_.ended = true;
    }
    posted_.notify_one();
}

bool Mailbox::is_half_full() const {
    const std::lock_guard lock(mutex_);
    return 2 * load() > most_bytes_;
}

Delivery Mailbox::take(Time patience) {
    std::unique_lock lock(mutex_);
    posted_.wait_for(lock, patience, [&] { return delivery_.now || delivery_.ended; });
    dropping_ = false;
    return std::exchange(delivery_, {.ended = delivery_.ended});
}

}  // namespace tap485
