#pragma once

#include <functional>

#include "analyzer/cli/arguments.hpp"

namespace tap485::cli {

/// The whole program. Returns its exit status.
int run_program(const std::vector<std::string>& words);

/// Turns whatever `job` throws into one line and an exit status.
int guarded(const std::function<int()>& job);

/// To standard output.
void print(std::string_view text);

int run_decode(const Arguments& arguments);
int run_report(const Arguments& arguments);
int run_export(const Arguments& arguments);
int run_sniff(const Arguments& arguments);
int run_profile(const Arguments& arguments);

bool is_extcap_call(const std::vector<std::string>& words);
int run_extcap(const std::vector<std::string>& words);

}  // namespace tap485::cli
