#pragma once

// Who is in each particle's group, and in which order the groups are matched. That order is a schedule, so
// the reference shares it. Particles are numbered by body and then by id.

#include <numeric>
#include <span>

#include "solvers/shape_matching/rules.hpp"

namespace pliant::shape_matching {

struct Groups {
  explicit Groups(const Model& model) {
    for (const Body& body : model.bodies) {
      first_numbers.push_back(std::uint32_t(bodies.size()));
      bodies.resize(bodies.size() + body.positions.size(), std::uint32_t(first_numbers.size() - 1));
    }
    first_numbers.push_back(std::uint32_t(bodies.size()));
    list_members(model);
    color();
  }

  std::uint32_t size() const { return std::uint32_t(bodies.size()); }
  std::uint32_t id_of(std::uint32_t number) const { return number - first_numbers[bodies[number]]; }

  std::span<const std::uint32_t> members_of(std::uint32_t number) const {
    return std::span(members).subspan(starts[number], starts[number + 1] - starts[number]);
  }

  std::vector<std::uint32_t> first_numbers;  ///< by body, and then the total
  std::vector<std::uint32_t> bodies;         ///< by number
  /// Each group's members in rising order and then its own particle, from its start on.
  std::vector<std::uint32_t> starts, members;
  std::vector<std::uint32_t> colors;  ///< groups of one colour share no particle

 private:
  void list_members(const Model& model) {
    const auto for_each_end = [&](const auto& visit) {
      for (std::size_t body = 0; body < model.bodies.size(); ++body) {
        for (const auto& [a, b] : model.bodies[body].oriented.links) {
          visit(first_numbers[body] + a, first_numbers[body] + b);
          visit(first_numbers[body] + b, first_numbers[body] + a);
        }
      }
      for (std::uint32_t number = 0; number < size(); ++number) visit(number, number);
    };
    starts.resize(size() + 1);
    for_each_end([&](std::uint32_t group, std::uint32_t) { ++starts[group + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    members.resize(starts.back());
    std::vector<std::uint32_t> next = starts;
    for_each_end([&](std::uint32_t group, std::uint32_t member) { members[next[group]++] = member; });
  }

  /// Each takes the first colour that is free.
  void color() {
    std::vector<std::uint32_t> denied_to;
    for (std::uint32_t number = 0; number < size(); ++number) {
      for (const std::uint32_t member : members_of(number)) {
        for (const std::uint32_t rival : members_of(member)) {
          if (rival < number) denied_to[colors[rival]] = number;
        }
      }
      const auto free = std::ranges::find_if(denied_to, [number](std::uint32_t to) { return to != number; });
      colors.push_back(std::uint32_t(free - denied_to.begin()));
      if (free == denied_to.end()) denied_to.push_back(number);
    }
  }
};

}  // namespace pliant::shape_matching
