#pragma once

#include "dissectors/profiles/readings.hpp"

namespace tap485 {

/// Why the device's manual forbids `request`, or null. `written` are the readings that it carries.
const Phrase* violation_of(const Profile& profile, const Message& request, const Readings& written);

}  // namespace tap485
