#include "congest/cli/command.hpp"
#include "congest/cli/console.hpp"
#include "congest/cli/graph_options.hpp"
#include "congest/plot.hpp"
#include "congest/support/platform/output_file.hpp"
#include "congest/support/unknown_name.hpp"

namespace congest {
namespace {

class PlotCommand final : public Command {
 public:
  CommandHelp help() const override {
    return {"plot",
            "Draw a sweep's curves and intervals as SVG, and fit their growth",
            {"plot rounds.csv --out rounds.svg",
             "plot degree.csv --x degree --y messages --log xy --out degree.svg",
             "plot rounds.csv --fit 'n^(1/3) log n' --out fit.svg", "plot rounds.csv --y bits --json"}};
  }

  void declare(Options& options) override {
    options.text("FILE", "CSV", "A sweep's file; - is standard input", input_);
    options.text("--out", "FILE", "The SVG file; without it, only the fits are printed", out_);
    options.flag("--json", "Print the points and fits as JSON", json_);
    options.heading("The chart");
    options.text("--x", "COLUMN", "nodes (default), edges, degree, bandwidth, loss, or a parameter's name",
                 options_.x);
    options.text("--y", "COLUMN", "A column of counts, such as bits, or failures (rounds, and time in async)",
                 options_.y);
    options.option("--log", "AXES", "The logarithmic axes: x, y, xy or none (those with a wide range)",
                   [this](const std::string& axes) { choose_scales(axes); });
    options.text("--panels", "COLUMN",
                 "A panel for each value of this column, or none (graph, if algorithms vary too)",
                 options_.panels);
    options.text("--title", "TEXT", "The title", options_.title);
    options
        .option("--fit", "TERMS", "Fit these growths, and divide by each: \"n^(1/3) log n,n^0.5\"",
                [this](const std::string& given) { options_.terms = split_list(given); })
        .join(',');
    options.flag("--no-bound", "Leave out the lower bound on rounds of the mail families", no_bound_);
    options.flag("--no-fit", "Leave the fits out of the chart", no_fit_);
    options.flag("--bare", "Leave out the title and the caption, for a figure that gets its own", bare_);
  }

  void execute(const Invocation& /*invocation*/) override {
    GraphOptions{.input = input_}.protect_input_from({out_});
    // `plot a.csv --out b.csv` is a slip that would cost a sweep's results.
    require_svg_name(out_, "Python's Plot.save also writes PDF and PNG");
    if (no_fit_ && !options_.terms.empty()) throw InputError("--fit and --no-fit contradict each other");
    if (json_ && out_ == "-") throw InputError("--json and --out - would both use standard output");
    options_.fit = !no_fit_;
    options_.bound = !no_bound_;
    const LoadedSweep loaded = read_sweep(input_);
    for (const std::string& notice : loaded.notices) print_notice(notice);
    Plot made = plot(loaded.rows, options_);
    if (bare_) made.chart.title = made.chart.caption = "";
    for (const std::string& notice : made.notices) print_notice(notice);
    if (!out_.empty()) write_file(out_, to_svg(made.chart));
    if (out_ != "-") print_result((json_ ? to_json(made) : to_text(made)) + '\n');
  }

 private:
  void choose_scales(const std::string& axes) {
    const std::vector<std::string_view> choices{"x", "y", "xy", "none"};
    if (std::ranges::find(choices, axes) == choices.end()) fail_unknown_name("axes", axes, choices);
    options_.x_scale = axes.starts_with('x') ? Scale::log : Scale::linear;
    options_.y_scale = axes.ends_with('y') ? Scale::log : Scale::linear;
  }

  std::string input_;
  std::string out_;
  bool json_ = false;
  bool no_fit_ = false;
  bool no_bound_ = false;
  bool bare_ = false;
  PlotOptions options_;
};

}  // namespace

std::unique_ptr<Command> make_plot_command() { return std::make_unique<PlotCommand>(); }

}  // namespace congest
