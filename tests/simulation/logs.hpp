#pragma once

#include <map>

#include "tests/simulation/taps.hpp"

namespace tap485::simulation {

/// A simulated bus in the layouts of many tools, by name, in UTF-8.
std::map<std::string, std::string> logs_of(const SimulatedBus& bus);

/// What logic analysers export as text, by name.
std::map<std::string, std::string> logic_exports_of(const SimulatedBus& bus);

}  // namespace tap485::simulation
