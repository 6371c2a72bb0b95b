#pragma once

#include "dissectors/bytes.hpp"

namespace tap485 {

/// A few bytes that are replaced again and again. Unlike a vector, it does so without a call.
class ByteBuffer {
public:
    ByteBuffer() = default;
    ByteBuffer(const ByteBuffer& other) { assign(other); }
    ByteBuffer(ByteBuffer&& other) noexcept { swap(other); }
    ByteBuffer& operator=(const ByteBuffer& other) {
        if (this != &other) assign(other);
        return *this;
    }
    ByteBuffer& operator=(ByteBuffer&& other) noexcept {
        swap(other);
        return *this;
    }
    ~ByteBuffer() = default;

    /// `bytes` must lie elsewhere.
    [[gnu::always_inline]] void assign(Bytes bytes) {
        if (bytes.size() > storage_.size()) [[unlikely]]
            grow(bytes.size());
        size_ = bytes.size();
        copy_short(storage_.data(), bytes.data(), bytes.size());
    }
    void clear() { size_ = 0; }
    void swap(ByteBuffer& other) noexcept {
        storage_.swap(other.storage_);
        std::swap(size_, other.size_);
    }

    const Byte* data() const { return storage_.data(); }
    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }
    const Byte* begin() const { return data(); }
    const Byte* end() const { return data() + size_; }
    /// Through a span, so that a checked build knows the true size.
    Byte operator[](std::size_t index) const { return Bytes(data(), size_)[index]; }
    bool operator==(const ByteBuffer& other) const { return same_bytes(*this, other); }

private:
    [[gnu::noinline, gnu::cold]] void grow(std::size_t size) { storage_.resize(size); }

    ByteVector storage_;
    std::size_t size_ = 0;
};

}  // namespace tap485
