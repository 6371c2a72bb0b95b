#pragma once

#include "dissectors/protocol.hpp"

namespace tap485::swp {

/// SWP's own ASCII protocol: `@`, device number, command, data, XOR, CR.
const Protocol& protocol();

}  // namespace tap485::swp
