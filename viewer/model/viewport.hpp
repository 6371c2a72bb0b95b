#pragma once

namespace tap485::viewer {

/// The stretch of the axis that is in view, and how it maps to pixels.
class Viewport {
public:
    /// What there is to see, and the narrowest view that still means something.
    void set_bounds(double least, double most, double narrowest);
    void set_width(double pixels) { width_ = pixels > 1 ? pixels : 1; }

    double from() const { return from_; }
    double to() const { return from_ + span_; }
    double span() const { return span_; }
    double width() const { return width_; }
    double per_pixel() const { return span_ / width_; }
    double x_of(double position) const { return (position - from_) / per_pixel(); }
    double position_at(double x) const { return from_ + x * per_pixel(); }

    void show(double from, double to);
    void show_all();
    /// By `factor`, above 1 to come closer, keeping what is at pixel `x` in place.
    void zoom(double factor, double x);
    void pan(double pixels) { show(from_ - pixels * per_pixel(), to() - pixels * per_pixel()); }
    void centre_on(double position) { show(position - span_ / 2, position + span_ / 2); }
    /// Pans only if the stretch is not in view.
    void reveal(double from, double to);

private:
    double limited(double span) const;

    double least_ = 0;
    double most_ = 1;
    double narrowest_ = 1;
    double from_ = 0;
    double span_ = 1;
    double width_ = 1000;
};

}  // namespace tap485::viewer
