#pragma once

#include <imgui.h>

#include <string>
#include <string_view>

namespace tap485::viewer {

/// The system's fonts. Of Chinese only the characters that have been shown are baked, as all of them take seconds.
class Fonts {
public:
    explicit Fonts(float scale);

    /// Makes sure that the next atlas has these characters.
    void need(std::string_view text);
    bool is_stale() const { return stale_; }
    void set_scale(float scale);
    /// Between frames.
    void rebuild();

    bool has_chinese() const { return !chinese_.path.empty(); }
    ImFont* fixed() const { return fixed_font_; }

    struct Face {
        std::string path;
        int index = 0;
    };

private:
    ImFont* add(const Face& face, float size, const ImWchar* ranges, bool merge);

    Face sans_;
    Face fixed_;
    Face chinese_;
    float scale_;
    ImFontGlyphRangesBuilder wanted_;
    ImVector<ImWchar> ranges_;
    ImFont* fixed_font_ = nullptr;
    bool stale_ = true;
};

}  // namespace tap485::viewer
