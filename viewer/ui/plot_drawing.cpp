#include <cmath>

#include "analyzer/output/descriptions.hpp"
#include "analyzer/output/ticks.hpp"
#include "viewer/ui/canvas.hpp"
#include "viewer/ui/captions.hpp"

namespace tap485::viewer {
namespace {

constexpr std::array curve_colours{colour::request, colour::warning, colour::response,
                                   colour::text,    colour::alarm,   colour::fault};

struct Area {
    float top;
    float bottom;
    ValueAxis axis;

    float y_of(double value) const { return bottom - static_cast<float>(axis.share(value)) * (bottom - top); }
};

void shade_alarms(const Canvas& canvas, const std::vector<const Track*>& tracks, float top, float bottom) {
    const FrameStore& store = canvas.view.store();
    const auto x_of = [&](const Mark& mark) {
        return canvas.x_of(mark.n <= store.size() ? store.start(static_cast<Row>(mark.n - 1)) : store.most());
    };
    for (const Finding& finding : canvas.view.document().report().findings) {
        if (std::none_of(tracks.begin(), tracks.end(),
                         [&](const Track* track) { return track->signal.device == finding.device; }))
            continue;
        const ImU32 shade = colour::faded(finding.code == Code::device_alarm ? colour::alarm : colour::faint, 48);
        for (const Episode& episode : finding.episodes) {
            ImGui::GetWindowDrawList()->AddRectFilled(
                {x_of(episode.start), top}, {std::max(x_of(episode.end), x_of(episode.start) + 2), bottom}, shade);
        }
    }
}

void draw_curve(const Canvas& canvas, const std::vector<Track::Column>& columns, const Area& area, ImU32 colour) {
    ImDrawList& list = *ImGui::GetWindowDrawList();
    const bool sparse = static_cast<double>(columns.size()) * 12 < canvas.view.viewport.width();
    const float half = canvas.ui.px(sparse ? 2 : 0.6F);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const Track::Column& column = columns[i];
        if (column.range.empty()) continue;
        const float x = canvas.x_of(column.position);
        list.AddRectFilled({x - half, area.y_of(column.range.most) - half},
                           {x + half, area.y_of(column.range.least) + half}, colour);
        if (!column.joined) continue;
        // Zoomed in, the ends lie far off the screen, so the line is cut to the view first.
        const Track::Column& before = columns[i - 1];
        const auto point_at = [&](double position) {
            const double share = (position - before.position) / (column.position - before.position);
            return ImVec2(canvas.x_of(position),
                          area.y_of(std::lerp(double{before.last}, double{column.first}, share)));
        };
        const Viewport& viewport = canvas.view.viewport;
        if (column.position > before.position)
            list.AddLine(point_at(std::max(before.position, viewport.from())),
                         point_at(std::min(column.position, viewport.to())), colour);
    }
}

}  // namespace

std::vector<std::vector<const Track*>> plots_of(const View& view) {
    std::vector<std::vector<const Track*>> plots;
    for (const Track& track : view.tracks()) {
        const auto alike = std::find_if(plots.begin(), plots.end(), [&](const auto& plot) {
            return !track.unit.empty() && plot[0]->unit == track.unit && plot.size() < curve_colours.size();
        });
        (alike == plots.end() ? plots.emplace_back() : *alike).push_back(&track);
    }
    return plots;
}

void draw_plot(Canvas& canvas, const std::vector<const Track*>& tracks, float top, float height) {
    Ui& ui = canvas.ui;
    View& view = canvas.view;
    const float line = ImGui::GetFontSize();
    std::vector<std::vector<Track::Column>> curves;
    Track::Range range;
    for (const Track* track : tracks) {
        for (const Track::Column& column : curves.emplace_back(track->columns(view.store(), view.viewport)))
            range.take(column.range);
    }
    if (range.empty()) range.take(0);
    const Area area{top + line + ui.px(6), top + height - line / 2 - ui.px(2),
                    ValueAxis(range.least, range.most, height > ui.px(130) ? 3 : 2)};
    ui.draw_text({canvas.caption_left, top + ui.px(3)}, tracks[0]->unit, colour::text, canvas.left);
    float last_label = FLT_MAX;
    for (std::size_t tick = 0; tick <= area.axis.steps; ++tick) {
        const float y = std::floor(area.y_of(area.axis.value(tick)));
        ImGui::GetWindowDrawList()->AddLine({canvas.left, y}, {canvas.right, y}, colour::grid);
        if (last_label - y < line) continue;
        last_label = y;
        ui.draw_text({canvas.left - Ui::width_of(area.axis.label(tick)) - ui.px(6), y - line / 2},
                     area.axis.label(tick), colour::faint);
    }

    ImGui::PushClipRect({canvas.left, top}, {canvas.right, top + height}, true);
    shade_alarms(canvas, tracks, top, top + height);
    float x = canvas.left + ui.px(6);
    for (std::size_t i = 0; i < tracks.size(); ++i) {
        const Signal& signal = tracks[i]->signal;
        draw_curve(canvas, curves[i], area, curve_colours[i]);
        const std::string name =
            say({"{}: {}", "{}：{}"}, address_of(*signal.device, view.document().report().buses.size()),
                signal.label())
                .in(ui.language);
        ui.draw_text({x, top + ui.px(3)}, name, curve_colours[i]);
        x += Ui::width_of(name) + ui.px(18);
    }
    ImGui::PopClipRect();

    if (!canvas.mouse_within(top, top + height)) return;
    const double position = view.viewport.position_at(ImGui::GetMousePos().x - canvas.left);
    std::optional<Row> nearest;
    for (const Track* track : tracks) {
        const auto row = track->row_near(view.store(), position);
        if (row && (!nearest || std::abs(view.store().start(*row) - position) <
                                    std::abs(view.store().start(*nearest) - position)))
            nearest = row;
    }
    if (!nearest) return;
    ui.tooltip(record_caption(view.store().record(*nearest), view.document().clock(), ui.language));
    if (canvas.clicked) view.select(*nearest);
}

}  // namespace tap485::viewer
