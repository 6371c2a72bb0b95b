#include "analyzer/cli/commands.hpp"

int main(int count, char** words) { return tap485::cli::run_program({words + 1, words + count}); }
