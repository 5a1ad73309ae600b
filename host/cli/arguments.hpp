#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace pliant::cli {

struct Option {
  std::string group;  ///< the heading in the help
  std::string name;   ///< "threads", or with a letter, "o,output"
  std::string value;  ///< what the help calls its value; empty for a switch
  std::string help;
};

/// A command's arguments after parsing. Every accessor throws InputError for a value that does not fit.
class Arguments {
 public:
  /// `operand` names the one argument that is not an option, or is empty if there is none.
  Arguments(const std::string& command, const std::string& summary, const std::string& operand,
            const std::vector<Option>& options, const std::vector<std::string>& words);

  const std::string& help() const { return help_; }
  const std::string& operand() const { return operand_; }
  bool has(const std::string& name) const { return values_.contains(name); }
  std::vector<std::string> all(const std::string& name) const;
  std::optional<std::string> text(const std::string& name) const;
  std::optional<int> integer(const std::string& name, int least, int most) const;
  std::optional<double> number(const std::string& name) const;

 private:
  std::string help_, operand_;
  std::map<std::string, std::vector<std::string>> values_;
};

}  // namespace pliant::cli
