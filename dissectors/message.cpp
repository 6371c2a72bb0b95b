#include "dissectors/message.hpp"

#include <array>

namespace tap485 {

std::string_view name_of(Role role) { return label_of(role).en; }

Phrase label_of(Role role) {
    static constexpr std::array<Phrase, 3> labels{{{"unknown", "未知"}, {"request", "请求"}, {"response", "应答"}}};
    return labels[static_cast<std::size_t>(role)];
}

std::string_view name_of(Table table) { return label_of(table).en; }

Phrase label_of(Table table) {
    static constexpr std::array<Phrase, 6> labels{{{"none", "无"},
                                                   {"coil", "线圈"},
                                                   {"discrete", "离散输入"},
                                                   {"holding", "保持寄存器"},
                                                   {"input", "输入寄存器"},
                                                   {"payload", "帧数据"}}};
    return labels[static_cast<std::size_t>(table)];
}

}  // namespace tap485
