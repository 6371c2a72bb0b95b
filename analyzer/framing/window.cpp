#include "analyzer/framing/window.hpp"

namespace tap485 {

Time Window::Segment::time_at(std::uint64_t place) const {
    if (place == offset) return start;
    if (place == offset + size) return end;
    return start + (end - start) / size * static_cast<std::int64_t>(place - offset);
}

void Window::stamp(const Chunk& chunk, Segment& segment) const {
    segment.start = segment.end = *chunk.time;
    const Time duration = timing_.character * segment.size;
    if (chunk.stamped_at_start || timing_.stamped_at_start) {
        segment.end += duration;
        return;
    }
    segment.start -= duration;
    // A batch may arrive faster than the line could carry it, but its bytes came after those before.
    if (last_ && last_->timed && last_->end <= segment.end) segment.start = std::max(segment.start, last_->end);
}

void Window::add(const Chunk& chunk, std::uint64_t order) {
    loss_pending_ = loss_pending_ || chunk.loss_before;
    if (chunk.bytes.empty()) return;
    compact();
    Segment segment{base_ + bytes_.size(),
                    order,
                    {},
                    {},
                    static_cast<std::uint32_t>(chunk.bytes.size()),
                    chunk.direction,
                    chunk.line_errors,
                    chunk.time.has_value(),
                    loss_pending_};
    if (segment.timed) stamp(chunk, segment);

    Edge edge = Edge::wall;
    const bool turned = last_ && last_->direction != chunk.direction && last_->direction != Direction::unknown &&
                        chunk.direction != Direction::unknown;
    if (last_ && !turned && !loss_pending_) {
        const bool both_timed = segment.timed && last_->timed;
        edge = chunk.continues
                   ? timing_.inside
                   : timing_.edge_after(both_timed ? std::optional{segment.start - last_->end} : std::nullopt);
    }
    const std::size_t first = bytes_.size();
    append(bytes_, chunk.bytes);
    edges_.resize(bytes_.size(), timing_.inside);
    edges_[first] = edge;
    segments_.push_back(segment);
    last_ = segment;
    loss_pending_ = false;
}

Edge Window::strongest_inside(std::size_t index, std::size_t length) const {
    Edge strongest = Edge::joined;
    for (const Edge edge : std::span(edges_).subspan(head_ + index + 1, length - 1))
        strongest = std::max(strongest, edge);
    return strongest;
}

void Window::take(std::size_t length, Frame& frame) {
    const std::uint64_t begin = taken();
    const std::uint64_t end = begin + length;
    const Segment* segment = &segments_[segment_];
    frame.bytes.assign(bytes().begin(), bytes().begin() + static_cast<std::ptrdiff_t>(length));
    frame.offset = begin;
    frame.order = segment->order;
    frame.first = begin == 0;
    frame.timed = segment->timed;
    frame.start = segment->time_at(begin);
    frame.direction = segment->direction;
    frame.starts_burst = edge(0) >= Edge::gap;
    frame.loss_before = segment->loss_before && segment->offset == begin;
    frame.longest_pause = {};
    frame.line_errors = 0;
    frame.flagged_bytes = 0;
    for (;; ++segment) {
        frame.line_errors |= segment->line_errors;
        if (segment->line_errors != 0) ++frame.flagged_bytes;
        if (segment->offset + segment->size >= end) break;
        frame.longest_pause = std::max(frame.longest_pause, segment[1].start - segment->end);
    }
    frame.end = segment->timed ? std::max(frame.start, segment->time_at(end)) : frame.start;
    head_ += length;
    const bool used_up = segment->offset + segment->size == end;
    segment_ = static_cast<std::size_t>(segment - segments_.data()) + (used_up ? 1 : 0);
    frame.loss_after = used_up && (size() == 0 ? loss_pending_ : segments_[segment_].loss_before);
}

void Window::compact() {
    if (head_ < 4 * size() || head_ == 0) return;
    const auto drop = [](auto& list, std::size_t count) {
        list.erase(list.begin(), list.begin() + static_cast<std::ptrdiff_t>(count));
    };
    drop(bytes_, head_);
    drop(edges_, head_);
    drop(segments_, segment_);
    base_ += head_;
    head_ = segment_ = 0;
}

}  // namespace tap485
