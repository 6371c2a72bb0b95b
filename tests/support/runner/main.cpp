#include <csignal>
#include <cstdlib>

#define CATCH_CONFIG_RUNNER
#include "tests/support/catch.hpp"

int main(int count, char** words) {
    // The results must not depend on who runs the tests.
    setenv("XDG_CONFIG_HOME", "/nonexistent", 1);
    setenv("LC_ALL", "C.UTF-8", 1);
    std::signal(SIGPIPE, SIG_IGN);
    return Catch::Session().run(count, words);
}
