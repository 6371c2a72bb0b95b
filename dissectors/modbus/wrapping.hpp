#pragma once

#include "dissectors/modbus/functions.hpp"
#include "dissectors/modbus/meaning.hpp"
#include "dissectors/protocol.hpp"

namespace tap485::modbus {

/// The wording that RTU, ASCII and TCP share.
template <class Base>
class Wrapping : public Base {
public:
    using Base::Base;

    void describe(const Message& message, Role role, Language language, TextBuffer& out) const override {
        describe_message(message, role, language, out);
    }
    Phrase refusal_meaning(Byte code) const override { return exception_label(code); }
};

}  // namespace tap485::modbus
