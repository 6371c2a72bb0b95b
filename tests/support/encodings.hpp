#pragma once

#include <iconv.h>

#include <string>

namespace tap485::tests {

/// UTF-8 text in another of iconv's encodings.
inline std::string encoded(std::string text, const char* encoding) {
    std::string result(4 * text.size(), '\0');
    char* from = text.data();
    char* to = result.data();
    std::size_t left = text.size();
    std::size_t room = result.size();
    iconv_t converter = iconv_open(encoding, "UTF-8");
    iconv(converter, &from, &left, &to, &room);
    iconv_close(converter);
    return left == 0 ? result.substr(0, result.size() - room) : "not convertible";
}

inline std::string replaced(std::string text, std::string_view from, std::string_view to) {
    for (std::size_t at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
        text.replace(at, from.size(), to);
    return text;
}

}  // namespace tap485::tests
