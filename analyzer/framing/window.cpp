#include "analyzer/framing/window.hpp"
#include <utility>

namespace tap485 {

Time Window::Segment::time_at(std::uint64_t place) const {
    if (place == offset) return start;
    if (place == offset + size) return end;
    return start + (end - start) / size * static_cast<std::int64_t>(place - offset);
}

void Window::stamp(const Chunk& chunk, const Segment* last, Segment& segment) const {
    segment.start = segment.end = *chunk.time;
    const Time duration = timing_.character * segment.size;
    if (chunk.stamped_at_start || timing_.stamped_at_start) {
        segment.end += duration;
        return;
    }
    segment.start -= duration;
    // A batch may arrive faster than the line could carry it, but its bytes came after those before.
    if (last != nullptr && last->timed && last->end <= segment.end)
        segment.start = std::max(segment.start, last->end);
}

Edge Window::edge_between(const Segment& last, const Segment& segment, bool continues) const {
    const bool turned = last.direction != segment.direction && last.direction != Direction::unknown &&
                        segment.direction != Direction::unknown;
    if (turned || segment.loss_before) return Edge::wall;
    if (continues) return timing_.inside;
    return segment.timed && last.timed ? timing_.edge_after(segment.start - last.end)
                                       : timing_.edge_after(std::nullopt);
}

void Window::add(const Chunk& chunk, std::uint64_t order) {
    loss_pending_ = loss_pending_ || chunk.loss_before;
    const std::size_t size = chunk.bytes.size();
    if (size == 0) return;
    if (tail_ + size > bytes_.size()) make_room(size);
    Segment& segment = segments_.emplace_back();
    const Segment* last = segments_.size() > 1 ? &segment - 1 : nullptr;
    segment.offset = base_ + tail_;
    segment.order = order;
    segment.size = static_cast<std::uint32_t>(size);
    segment.direction = chunk.direction;
    segment.line_errors = chunk.line_errors;
    segment.timed = chunk.time.has_value();
    segment.loss_before = std::exchange(loss_pending_, false);
    if (segment.timed) stamp(chunk, last, segment);
    edges_[tail_] = last != nullptr ? edge_between(*last, segment, chunk.continues) : Edge::wall;
    copy_short(bytes_.data() + tail_, chunk.bytes.data(), size);
    tail_ += size;
}

Edge Window::strongest_inside(std::size_t index, std::size_t length) const {
    const Segment& first = segments_[segment_];
    if (length > 1 && taken() + index + length <= first.offset + first.size) return timing_.inside;
    Edge strongest = Edge::joined;
    for (const Edge edge : std::span(edges_).subspan(head_ + index + 1, length - 1))
        strongest = std::max(strongest, edge);
    return strongest;
}

void Window::take(std::size_t length, Frame& frame) {
    const std::uint64_t begin = taken();
    const std::uint64_t end = begin + length;
    const Segment* segment = &segments_[segment_];
    assign(frame.bytes, bytes().first(length));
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

/// Drops what has been taken. The edges past the tail are set ahead, as all but a chunk's first are alike.
void Window::make_room(std::size_t size) {
    const auto drop = [](auto& list, std::size_t count) {
        list.erase(list.begin(), list.begin() + static_cast<std::ptrdiff_t>(count));
    };
    bytes_.resize(tail_);
    edges_.resize(tail_);
    drop(bytes_, head_);
    drop(edges_, head_);
    const std::size_t used_up = std::min(segment_, std::max<std::size_t>(segments_.size(), 1) - 1);
    drop(segments_, used_up);
    segment_ -= used_up;
    base_ += head_;
    tail_ -= std::exchange(head_, 0);
    bytes_.resize(3 * tail_ + size);
    edges_.resize(bytes_.size(), timing_.inside);
}

}  // namespace tap485
