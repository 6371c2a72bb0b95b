#pragma once

#include "analyzer/capture/text/layout.hpp"

namespace tap485 {

/// Throws Error for text that would be read as a bus full of faults which it does not have.
void refuse_misleading_text(std::span<const std::string> sample, const Layout& layout);

}  // namespace tap485
