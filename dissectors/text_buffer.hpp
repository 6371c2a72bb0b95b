#pragma once

#include <charconv>
#include <cstring>
#include <string_view>
#include <vector>

#include "dissectors/bytes.hpp"

namespace tap485 {

/// Builds text a few characters at a time. Decoding spends most of its time here, so all of it inlines.
class TextBuffer {
public:
    TextBuffer& operator<<(std::string_view text) {
        if (!text.empty()) std::memcpy(extend(text.size()), text.data(), text.size());
        return *this;
    }

    TextBuffer& operator<<(char character) {
        *extend(1) = character;
        return *this;
    }

    TextBuffer& number(std::uint64_t value) {
        constexpr std::size_t longest = 20;
        char* at = extend(longest);
        size_ -= static_cast<std::size_t>(at + longest - std::to_chars(at, at + longest, value).ptr);
        return *this;
    }

    /// The lowest `width` decimal digits, with leading zeros.
    TextBuffer& digits(std::uint64_t value, std::size_t width) {
        char* at = extend(width);
        for (; width > 0; value /= 10) at[--width] = static_cast<char>('0' + value % 10);
        return *this;
    }

    TextBuffer& hex(Bytes bytes, bool spaced = false) {
        constexpr std::string_view symbols = "0123456789ABCDEF";
        if (bytes.empty()) return *this;
        char* at = extend(bytes.size() * (spaced ? 3 : 2));
        for (const Byte byte : bytes) {
            *at++ = symbols[byte >> 4];
            *at++ = symbols[byte & 15];
            if (spaced) *at++ = ' ';
        }
        if (spaced) --size_;
        return *this;
    }

    TextBuffer& repeat(char character, std::size_t count) {
        std::memset(extend(count), character, count);
        return *this;
    }

    std::string_view view() const { return {storage_.data(), size_}; }
    std::string str() const { return std::string(view()); }
    std::size_t size() const { return size_; }
    void clear() { size_ = 0; }

private:
    char* extend(std::size_t count) {
        if (size_ + count > storage_.size()) [[unlikely]] {
            storage_.resize(2 * (size_ + count));
        }
        size_ += count;
        return storage_.data() + size_ - count;
    }

    std::vector<char> storage_ = std::vector<char>(128);
    std::size_t size_ = 0;
};

}  // namespace tap485
