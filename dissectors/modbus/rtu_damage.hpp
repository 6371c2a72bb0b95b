#pragma once

#include "dissectors/protocol.hpp"

namespace tap485::modbus {

Resemblance resemble_rtu(Bytes bytes, const Surroundings& around);
Damage explain_rtu(Bytes frame, Role role, const Surroundings& around);

}  // namespace tap485::modbus
