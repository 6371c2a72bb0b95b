#include "viewer/model/lane.hpp"

#include <cmath>

namespace tap485::viewer {

void RowIndex::add(Row row, const FrameStore& store) {
    sorted_ = sorted_ && (rows_.empty() || store.start(rows_.back()) <= store.start(row));
    rows_.push_back(row);
}

void RowIndex::sort(const FrameStore& store) {
    if (!sorted_)
        std::stable_sort(rows_.begin(), rows_.end(), [&](Row a, Row b) { return store.start(a) < store.start(b); });
    sorted_ = true;
}

std::size_t RowIndex::seek(const FrameStore& store, double position, std::size_t from) const {
    // Drawing asks for one pixel after another, so the answer is usually near.
    std::size_t step = 1;
    for (; from + step <= rows_.size() && store.start(rows_[from + step - 1]) < position; step *= 2) from += step;
    const auto near = std::span(rows_).subspan(from, std::min(step, rows_.size() - from));
    return from +
           static_cast<std::size_t>(std::partition_point(near.begin(), near.end(),
                                                         [&](Row row) { return store.start(row) < position; }) -
                                    near.begin());
}

void Lane::sort(const FrameStore& store) {
    for (RowIndex* index : {&rows, &faults, &alarms}) index->sort(store);
}

std::vector<Bar> Lane::bars(const FrameStore& store, const Viewport& viewport) const {
    // Cells lie on a grid of the axis, not of the screen, so that panning does not make them flicker.
    const double cell = narrowest_bar * viewport.per_pixel();
    std::vector<Bar> found;
    std::size_t fault = 0;
    std::size_t alarm = 0;
    // One frame before the view may reach into it, and one after it may be tied to one inside.
    std::size_t at = rows.seek(store, std::floor(viewport.from() / cell) * cell);
    at -= std::min<std::size_t>(at, 1);
    while (at < rows.size() && (found.empty() || found.back().from <= viewport.to())) {
        const Row row = rows[at];
        const double start = store.start(row);
        std::size_t next = rows.seek(store, (std::floor(start / cell) + 1) * cell, at + 1);
        const bool parted_by_grid =
            next == at + 1 && next < rows.size() && store.start(rows[next]) - start < cell / 2;
        if (parted_by_grid) next = rows.seek(store, (std::floor(start / cell) + 2) * cell, next);
        if (next > at + 1 && store.end(rows[next - 1]) - store.start(rows[next - 1]) >= cell) --next;
        const Row last = rows[next - 1];
        Bar bar{start, store.end(last), row, next - at};
        fault = faults.seek(store, start, fault);
        alarm = alarms.seek(store, start, alarm);
        bar.faults = store[row].faulty ? 1 : 0;
        if (bar.count > 1)
            bar.faults = faults.seek(store, std::nextafter(store.start(last), HUGE_VAL), fault) - fault;
        if (bar.count > 1 && bar.faults > 0) bar.row = faults[fault];
        bar.alarmed = alarm < alarms.size() && store.start(alarms[alarm]) <= store.start(last);
        found.push_back(bar);
        at = next;
    }
    return found;
}

std::optional<Bar> bar_near(const std::vector<Bar>& bars, const Viewport& viewport, double x, double reach) {
    std::optional<Bar> best;
    double least = reach;
    for (const Bar& bar : bars) {
        const double distance = std::max({viewport.x_of(bar.from) - x, x - viewport.x_of(bar.to), 0.0});
        const double handicap = distance - (bar.faults > 0 ? narrowest_bar : 0);
        if (handicap >= least) continue;
        least = handicap;
        best = bar;
    }
    return best;
}

}  // namespace tap485::viewer
