#pragma once

#include "viewer/model/frame_store.hpp"
#include "viewer/model/viewport.hpp"

namespace tap485::viewer {

/// Rows in the order of the axis, which is not that of the file where its clock was set back.
class RowIndex {
public:
    void add(Row row, const FrameStore& store);
    /// Call after adding, before searching.
    void sort(const FrameStore& store);

    std::size_t size() const { return rows_.size(); }
    Row operator[](std::size_t index) const { return rows_[index]; }
    /// The index of the first row, from index `from` on, that starts at `position` or later.
    std::size_t seek(const FrameStore& store, double position, std::size_t from = 0) const;

private:
    std::vector<Row> rows_;
    bool sorted_ = true;
};

/// One frame, or several that are too close to tell apart.
struct Bar {
    double from = 0;
    double to = 0;
    Row row = 0;  ///< The first, or the first faulty one
    std::size_t count = 1;
    std::size_t faults = 0;
    bool alarmed = false;
};

struct Lane {
    const Device* device = nullptr;  ///< Null: noise, and frames that are nobody's
    RowIndex rows;
    RowIndex faults;
    RowIndex alarms;

    void sort(const FrameStore& store);
    /// What to draw. Its size depends on the width in pixels, not on the number of frames.
    std::vector<Bar> bars(const FrameStore& store, const Viewport& viewport) const;
};

inline constexpr double narrowest_bar = 3;

/// The bar nearest to pixel `x`, if one is within `reach` pixels. A fault wins over its sound neighbours.
std::optional<Bar> bar_near(const std::vector<Bar>& bars, const Viewport& viewport, double x, double reach);

}  // namespace tap485::viewer
