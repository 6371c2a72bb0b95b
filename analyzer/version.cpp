#include "analyzer/version.hpp"

std::string_view tap485::version() { return TAP485_VERSION; }
