#include <fmt/format.h>

#include "congest/audit.hpp"
#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/traffic_options.hpp"
#include "congest/support/platform/process.hpp"
#include "congest/support/text.hpp"

namespace congest {
namespace {

class AuditCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"audit",
            "Recount a trace from its payloads, and replay each node alone",
            {"audit run.jsonl", "audit run.jsonl.gz --node 5", "audit - --json < run.jsonl"}};
  }

  void declare(Options& options) override {
    options.text("TRACE", "FILE", "A file that --trace wrote; - is standard input", path_);
    options.option("--node", "NAME", "Replay only the node with this label or id",
                   [this](const std::string& name) {
                     if (name.empty()) throw InputError("the name is empty");
                     options_.node = name;
                   });
    options.whole<unsigned>("--threads", "How many nodes to replay at a time (two per core)", processes_);
    options.whole<unsigned>("--cpu-seconds", "The processor time that one node may take (60)",
                            options_.cpu_seconds, 1);
    options.flag("--json", "Print the result as JSON", json_);
    traffic_.declare(options);
  }

  void execute(const Invocation& invocation) override {
    owe_json(json_);
    Auditor auditor(invocation.catalogue,
                    options_.node.empty() ? std::min(processes_, 2 * usable_cores()) : 1);
    ProgressLine line;
    NodeId to_replay = 1;
    options_.make_counters = [&](const Graph& graph) {
      if (options_.node.empty()) to_replay = graph.node_count();
      return traffic_.make_counters(graph);
    };
    options_.progress = [&](std::uint64_t records, NodeId nodes) {
      line.update([&] {
        return fmt::format("{} read, {} of {} replayed", counted(records, "record"), with_commas(nodes),
                           counted(to_replay, "node"));
      });
    };
    const AuditResult result = auditor.audit(path_, options_);
    line.wipe();
    print_result((json_ ? to_json(result) : to_text(result)) + '\n');
    if (result.run_failure) throw RunFailure("the traced run failed: " + *result.run_failure);
  }

 private:
  std::string path_;
  AuditOptions options_;
  TrafficOptions traffic_;
  unsigned processes_ = 0;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> make_audit_command() { return std::make_unique<AuditCommand>(); }

}  // namespace congest
