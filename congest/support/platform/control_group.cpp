#include "congest/support/platform/control_group.hpp"

#include <algorithm>
#include <fstream>

#include "congest/support/text.hpp"

namespace congest {
namespace {

/// Each version of control groups has its own files. No limit is written as "max" or -1.
void tighten(ControlGroupLimits& limits, const std::string& folder) {
  for (const char* file : {"/memory.max", "/memory.high", "/memory.limit_in_bytes"}) {
    if (double bytes = 0; std::ifstream(folder + file) >> bytes && bytes > 0)
      limits.memory_bytes = std::min(limits.memory_bytes, bytes);
  }
  // In version 1, this also gives the limits of groups above the ones that a container can see.
  std::ifstream statistics(folder + "/memory.stat");
  std::string name;
  for (double bytes = 0; statistics >> name >> bytes;) {
    if (name == "hierarchical_memory_limit" && bytes > 0)
      limits.memory_bytes = std::min(limits.memory_bytes, bytes);
  }
  double quota = 0;
  double period = 0;
  const bool given = std::ifstream(folder + "/cpu.max") >> quota >> period ||
                     (std::ifstream(folder + "/cpu.cfs_quota_us") >> quota &&
                      std::ifstream(folder + "/cpu.cfs_period_us") >> period);
  if (given && quota > 0 && period > 0) limits.cores = std::min(limits.cores, quota / period);
}

struct GroupMount {
  std::string folder;
  /// The group that the folder shows.
  std::string top;
  /// Empty for version 2. Otherwise a list with commas, which names the controllers.
  std::string options;
};

/// The kernel writes a blank or a backslash in a path as three octal digits, as in "\\040".
std::string mount_path(std::string path) {
  for (std::size_t at = path.find('\\'); at != path.npos && at + 3 < path.size();
       at = path.find('\\', at + 1)) {
    const auto digit = [&](std::size_t place) { return path[at + place] - '0'; };
    path.replace(at, 4, 1, static_cast<char>(64 * digit(1) + 8 * digit(2) + digit(3)));
  }
  return path;
}

/// Those that the kernel lists, or failing that the usual ones.
std::vector<GroupMount> group_mounts(const std::string& root) {
  std::vector<GroupMount> mounts;
  std::ifstream listed(root + "/proc/self/mountinfo");
  for (std::string line; std::getline(listed, line);) {
    const std::vector<std::string_view> words = split(line, ' ');
    // A line ends with the type, the source and the options.
    const std::string_view type = words.size() < 10 ? "" : words[words.size() - 3];
    if (type != "cgroup" && type != "cgroup2") continue;
    mounts.push_back({mount_path(std::string(words[4])), mount_path(std::string(words[3])),
                      std::string(type == "cgroup" ? words.back() : "")});
  }
  if (!mounts.empty()) return mounts;
  return {{"/sys/fs/cgroup", "/", ""},
          {"/sys/fs/cgroup/memory", "/", "memory"},
          {"/sys/fs/cgroup/cpu", "/", "cpu"}};
}

bool holds_controllers(const GroupMount& mount, std::string_view controllers) {
  const std::vector<std::string_view> options = split(mount.options, ',');
  return std::ranges::any_of(split(controllers, ','),
                             [&](std::string_view name) { return std::ranges::count(options, name) > 0; });
}

}  // namespace

ControlGroupLimits control_group_limits(const std::string& root) {
  ControlGroupLimits limits;
  const std::vector<GroupMount> mounts = group_mounts(root);
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  for (std::string path; std::getline(groups, number, ':') && std::getline(groups, controllers, ':') &&
                         std::getline(groups, path);) {
    // Version 1 has a hierarchy for each controller, and most of them limit nothing that matters here.
    if (!controllers.empty() && controllers.find("memory") == std::string::npos &&
        controllers.find("cpu") == std::string::npos)
      continue;
    for (const GroupMount& mount : mounts) {
      if (!holds_controllers(mount, controllers)) continue;
      const std::size_t shown_from = mount.top == "/" ? 0 : mount.top.size();
      if (shown_from > 0 && !(path + '/').starts_with(mount.top + '/')) continue;
      // A container may see its own group at the top, and none of the folders on the path.
      for (std::string below = path.substr(shown_from);; below.erase(below.rfind('/'))) {
        tighten(limits, (root + mount.folder).append(below));
        if (below.find('/') == below.npos) break;
      }
    }
  }
  return limits;
}

}  // namespace congest
