#include "analyzer/cli/commands.hpp"
namespace tap485::cli {
int run_sniff(const Arguments&) { return 2; }
int run_profile(const Arguments&) { return 2; }
bool is_extcap_call(const std::vector<std::string>&) { return false; }
int run_extcap(const std::vector<std::string>&) { return 2; }
}
