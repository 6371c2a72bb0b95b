#pragma once

#include "dissectors/protocol.hpp"

namespace tap485::modbus {

inline constexpr std::size_t longest_body = 254;

/// The size that a body starting with `head` must have in each role; 0 where there is no rule.
struct BodySizes {
    std::size_t request = 0;
    std::size_t response = 0;
};

BodySizes body_sizes(Bytes head);

/// How a body breaks the protocol in `role`, or null.
const Phrase* flaw_of(Bytes body, Role role);

/// The role and soundness of a whole body, by its form alone.
Shape shape_of(Bytes body);

/// Some devices refuse with address, function and code, without the 80h bit.
bool is_plain_refusal(Bytes body);

Request expect_reply(Bytes body, const Protocol& protocol);
Fit fit_reply(Bytes body, const Request& request);

}  // namespace tap485::modbus
