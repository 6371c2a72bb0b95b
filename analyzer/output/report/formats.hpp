#pragma once

#include "analyzer/output/report/outline.hpp"
#include "analyzer/output/style.hpp"

/// The same input gives the same report: none of these reads a clock.
namespace tap485 {

std::string text_report(const Report& report, const Style& style);
/// Its first few lines.
std::string text_verdict(const Outline& outline, const Style& style);
std::string markdown_report(const Report& report, const Style& style);
std::string json_report(const Report& report, const Style& style);
/// Has plots if the report was made at that depth.
std::string html_report(const Report& report, const Style& style);

/// The first `most` details of a finding, and how many more there are.
std::vector<std::string> first_details(const Item& item, std::size_t most, Language language);

}  // namespace tap485
