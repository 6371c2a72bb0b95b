#include "dissectors/text_buffer.hpp"

#include <algorithm>

namespace tap485 {

void TextBuffer::grow(std::size_t count) {
    capacity_ = std::max<std::size_t>(128, 2 * (size_ + count));
    storage_.resize(capacity_);
}

}  // namespace tap485
