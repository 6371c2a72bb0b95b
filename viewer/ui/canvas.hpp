#pragma once

#include "viewer/model/view.hpp"
#include "viewer/ui/ui.hpp"

namespace tap485::viewer {

/// The part of the screen that the time axis runs across, and the mouse over it.
struct Canvas {
    Ui& ui;
    View& view;
    float left;  ///< Of the axis; captions stand before it
    float right;
    float caption_left;
    std::optional<ImVec2> mouse;
    bool clicked = false;

    /// Far off the screen, a float could no longer place a line.
    float x_of(double position) const {
        return left +
               static_cast<float>(std::clamp(view.viewport.x_of(position), -1e4, view.viewport.width() + 1e4));
    }
    bool mouse_within(float top, float bottom) const {
        return mouse && mouse->x >= left && mouse->y >= top && mouse->y < bottom;
    }
};

void draw_lane(Canvas& canvas, const Lane& lane, float top, float height);

/// Tracks of one unit share a plot.
std::vector<std::vector<const Track*>> plots_of(const View& view);
void draw_plot(Canvas& canvas, const std::vector<const Track*>& tracks, float top, float height);

}  // namespace tap485::viewer
