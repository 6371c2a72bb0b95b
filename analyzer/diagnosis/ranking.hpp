#pragma once

#include "analyzer/diagnosis/finding.hpp"

namespace tap485 {

/// Puts root causes first, gravest first, each followed by the findings that it explains.
void rank(Findings& findings);

}  // namespace tap485
