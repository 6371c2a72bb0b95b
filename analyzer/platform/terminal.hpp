#pragma once

#include <cstdio>

namespace tap485 {

bool is_terminal(std::FILE* file);

struct TerminalSize {
    std::size_t columns = 80;
    std::size_t rows = 24;
};
TerminalSize terminal_size(std::FILE* file);

}  // namespace tap485
