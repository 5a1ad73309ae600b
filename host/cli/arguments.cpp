#include "cli/arguments.hpp"

#define CXXOPTS_NO_REGEX
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cxxopts.hpp>

#include "pliant/error.hpp"

namespace pliant::cli {
namespace {

template <class Number>
std::optional<Number> parse_whole(const std::string& text) {
  Number value{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

}  // namespace

Arguments::Arguments(const std::string& command, const std::string& summary, const std::string& operand,
                     const std::vector<Option>& options, const std::vector<std::string>& words) {
  cxxopts::Options parser("pliant " + command, summary + "\n");
  parser.custom_help(operand.empty() ? "[OPTION...]" : operand + " [OPTION...]").set_width(100);
  parser.add_options()("h,help", "Show this help");
  std::vector<std::string> groups{""};
  for (const Option& option : options) {
    if (std::ranges::count(groups, option.group) == 0) groups.push_back(option.group);
    if (option.value.empty()) {
      parser.add_options(option.group)(option.name, option.help);
    } else {
      parser.add_options(option.group)(option.name, option.help, cxxopts::value<std::string>(), option.value);
    }
  }
  help_ = parser.help(groups);

  const auto misuse = [&command](const std::string& problem) {
    return InputError(fmt::format("{}; see `pliant {} --help`", problem, command));
  };
  std::vector<const char*> argv{"pliant"};
  for (const std::string& word : words) argv.push_back(word.c_str());
  std::vector<std::string> operands;
  try {
    const cxxopts::ParseResult result = parser.parse(int(argv.size()), argv.data());
    for (const cxxopts::KeyValue& given : result.arguments()) {
      const bool is_switch = std::ranges::any_of(
          options, [&](const Option& o) { return o.name == given.key() && o.value.empty(); });
      if (!is_switch || given.as<bool>()) values_[given.key()].push_back(given.value());
    }
    operands = result.unmatched();
  } catch (const std::exception& error) {
    throw misuse(error.what());
  }
  if (has("help")) return;
  const std::size_t wanted = operand.empty() ? 0 : 1;
  if (operands.size() < wanted) throw misuse(operand + " is missing");
  if (operands.size() > wanted) throw misuse(fmt::format("'{}' is one argument too many", operands[wanted]));
  if (wanted > 0) operand_ = operands.front();
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::optional<std::string> Arguments::text(const std::string& name) const {
  return has(name) ? std::optional(values_.at(name).back()) : std::nullopt;
}

std::optional<int> Arguments::integer(const std::string& name, int least, int most) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  const std::optional<int> value = parse_whole<int>(*given);
  if (!value || *value < least || *value > most) {
    throw InputError(
        fmt::format("--{} takes a whole number from {} to {}, not '{}'", name, least, most, *given));
  }
  return value;
}

std::optional<double> Arguments::number(const std::string& name) const {
  const std::optional<std::string> given = text(name);
  if (!given) return std::nullopt;
  const std::optional<double> value = parse_whole<double>(*given);
  if (!value || !std::isfinite(*value))
    throw InputError(fmt::format("--{} takes a number, not '{}'", name, *given));
  return value;
}

}  // namespace pliant::cli
