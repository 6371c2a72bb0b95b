#pragma once

#include "tests/simulation/taps.hpp"

namespace tap485::simulation {

/// The files of captures/, by name.
std::map<std::string, ByteVector> examples();

}  // namespace tap485::simulation
