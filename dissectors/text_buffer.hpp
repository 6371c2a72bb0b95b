#pragma once

#include <charconv>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include "dissectors/bytes.hpp"

namespace tap485 {

/// Builds text a few characters at a time. Decoding spends most of its time here, so all of it inlines.
class TextBuffer {
public:
    TextBuffer() { grow(0); }

    [[gnu::always_inline]] TextBuffer& operator<<(std::string_view text) {
        copy_short(extend(text.size()), text.data(), text.size());
        return *this;
    }

    TextBuffer& operator<<(char character) {
        *extend(1) = character;
        return *this;
    }

    TextBuffer& number(std::uint64_t value) {
        if (value < 10) return *this << static_cast<char>('0' + value);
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

    /// Right-aligned in at least `width` columns, with a point before the last `decimals` digits.
    [[gnu::always_inline]] TextBuffer& aligned(std::uint64_t value, std::size_t width, std::size_t decimals = 0) {
        std::size_t size = 1;
        for (std::uint64_t rest = value; rest >= 10; rest /= 10) ++size;
        size = decimals == 0 ? size : std::max(size, decimals + 1) + 1;
        repeat(' ', std::max(width, size));
        char* at = storage_.data() + size_;
        for (std::size_t place = 0; place < size; ++place) {
            *--at = decimals > 0 && place == decimals
                        ? '.'
                        : static_cast<char>('0' + std::exchange(value, value / 10) % 10);
        }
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
        // A block of fixed size is one instruction, and there is always room for it.
        char* at = extend(count);
        count <= slack ? std::memset(at, character, slack) : std::memset(at, character, count);
        return *this;
    }

    std::string_view view() const { return {storage_.data(), size_}; }
    std::string str() const { return std::string(view()); }
    std::size_t size() const { return size_; }
    void clear() { size_ = 0; }

private:
    static constexpr std::size_t slack = 16;

    [[gnu::always_inline]] char* extend(std::size_t count) {
        if (size_ + count + slack > capacity_) [[unlikely]]
            grow(count + slack);
        size_ += count;
        return storage_.data() + size_ - count;
    }
    [[gnu::noinline]] void grow(std::size_t count);

    std::vector<char> storage_;
    std::size_t capacity_ = 0;
    std::size_t size_ = 0;
};

}  // namespace tap485
