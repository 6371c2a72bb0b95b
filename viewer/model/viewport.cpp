#include "viewer/model/viewport.hpp"

#include <algorithm>

namespace tap485::viewer {
namespace {

constexpr double margin = 0.01;
/// A live bus is watched through a window that may be wider than all there is so far.
constexpr double narrowest_in_widest = 4000;

}  // namespace

void Viewport::set_bounds(double least, double most, double narrowest) {
    least_ = least;
    most_ = std::max(most, least + narrowest);
    narrowest_ = narrowest;
}

double Viewport::limited(double span) const {
    return std::clamp(span, narrowest_,
                      std::max((most_ - least_) * (1 + 2 * margin), narrowest_ * narrowest_in_widest));
}

void Viewport::show(double from, double to) {
    span_ = limited(to - from);
    from_ = std::clamp((from + to) / 2, least_, most_) - span_ / 2;
}

void Viewport::show_all() { show(least_ - margin * (most_ - least_), most_ + margin * (most_ - least_)); }

void Viewport::zoom(double factor, double x) {
    const double span = limited(span_ / factor);
    const double from = position_at(x) - span * x / width_;
    show(from, from + span);
}

void Viewport::reveal(double from, double to) {
    if (from < from_ || to > this->to()) centre_on((from + to) / 2);
}

}  // namespace tap485::viewer
