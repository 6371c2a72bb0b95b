#pragma once

#include "dissectors/protocol.hpp"

/// Modbus in its three wrappings. A "body" is what they share: the address, then the PDU.
namespace tap485::modbus {

const Protocol& rtu();
const Protocol& ascii();
const Protocol& tcp();

}  // namespace tap485::modbus
