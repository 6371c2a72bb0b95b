#pragma once

#include "analyzer/diagnosis/finding.hpp"

namespace tap485 {

enum class Ink { plain, faint, bold, good, warning, error, request };

/// How text for people looks.
struct Style {
    Language language = Language::en;
    bool colour = false;
    bool verbose = false;
    std::size_t width = 100;

    std::string_view operator()(Ink ink) const {
        static constexpr std::array<std::string_view, 7> codes{"\033[0m",  "\033[2m",    "\033[1m", "\033[32m",
                                                               "\033[33m", "\033[1;31m", "\033[36m"};
        return colour ? codes[static_cast<std::size_t>(ink)] : std::string_view();
    }
    std::string paint(Ink ink, std::string_view text) const {
        return fmt::format("{}{}{}", (*this)(ink), text, (*this)(Ink::plain));
    }
};

constexpr Ink ink_of(Severity severity) {
    return severity == Severity::error ? Ink::error : (severity == Severity::warning ? Ink::warning : Ink::faint);
}

}  // namespace tap485
