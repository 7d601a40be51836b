#include "cli/own_renderer.hpp"

#include "advice/assumptions.hpp"
#include "cli/common.hpp"
#include "core/log.hpp"
#include "depth/technique.hpp"
#include "measure/safe_gap.hpp"
#include "platform/system.hpp"

namespace mts {
namespace {

// These are passed on. The engine may hold them in float32.
const Names passed_on = {"near", "far", "fov", "viewport", "samples", "polygon-offset"};
constexpr double same_share = 1e-6;

constexpr std::size_t longest_label = 100;

// From the search's own rules: the stopping rule's extra ninth, a 64th in each nearer octave, and the first
// climb.
constexpr double farthest_octave_share = 1.15;
constexpr double nearer_octave_share = 1.0 / 64;
constexpr double first_views = 2500;

constexpr double seconds_before_advice = 3;
constexpr double long_seconds = 30;

void refuse_what_the_engine_owns(const Options& options) {
    Names owned = split(
        "preset engine plane-ratio ortho projection transform api context device egl-library "
        "angle-platform",
        ' ');
    for (const Setting& setting : settings()) {
        if (setting.topic == Topic::depth && !contains(passed_on, setting.name) &&
            !contains({"technique", "format"}, setting.name))
            owned.push_back(setting.name);
    }
    if (options.text("jobs") != "1") owned.emplace_back("jobs");
    if (lower(options.text("subpixel-bits")) != "device") owned.emplace_back("subpixel-bits");
    // No row is without this one, since it shows that the row is whole.
    if (options.text("precision") != "highp") owned.emplace_back("precision");
    for (const std::string& name : owned) {
        if (options.has(name))
            throw InputError(
                "{} cannot apply with --renderer: the engine has its own depth set-up and device. Only --{} "
                "are passed on",
                options.find(name)->origin, join(passed_on, ", --"));
    }
}

EngineSettings named_settings(const Options& options) {
    Setup setup;
    for (const std::string& name : passed_on) {
        if (options.has(name))
            options.required(name).parse(
                [&](std::string_view text) { find_setting(name).field.read(setup, text); });
    }
    if (options.has("near")) located(options.required("near").origin, [&] { validate_near(setup); });
    const auto if_named = [&](const char* name, auto value) {
        return options.has(name) ? std::optional(value) : std::nullopt;
    };
    return {setup.z_near == unnamed_near ? std::nullopt : if_named("near", setup.z_near),
            setup.z_far == unnamed_far ? std::nullopt : if_named("far", setup.z_far),
            if_named("fov", setup.fov),
            setup.viewport,
            if_named("samples", setup.samples),
            if_named("polygon-offset", setup.polygon_offset)};
}

// As a technique's name.
std::string label_of(const Introduction& introduction) {
    std::string label(trim(replace_all(introduction.engine + " " + introduction.mode, ",", "")));
    if (label.size() > longest_label)
        throw EnvironmentError("the renderer gave an \"engine\" and a \"mode\" of over {} bytes together",
                               longest_label);
    return find_builtin(label) != nullptr || lower(label) == "all" || label.empty() ? "engine " + label
                                                                                    : label;
}

void adopt_settings(Options& options, const Introduction& introduction) {
    const EngineSettings& used = introduction.settings;
    options.external_engine = label_of(introduction);
    const auto refuse = [&](const std::string& name, const std::string& theirs) {
        throw InputError("{} cannot apply to {}: it was asked for {}, and {}", options.find(name)->origin,
                         options.external_engine, options.text(name), theirs);
    };
    for (const auto& [name, own] :
         {std::pair{"technique", options.external_engine}, {"format", std::string(engines_format)}}) {
        if (options.has(name) && lower(options.text(name)) != lower(own))
            refuse(name, "has its own depth set-up");
    }
    const std::vector<std::pair<std::string, std::vector<double>>> numbers{
        {"near", {used.z_near.value_or(unnamed_near)}},
        {"far", {used.z_far.value_or(unnamed_far)}},
        {"fov", {*used.fov}},
        {"samples", {static_cast<double>(used.samples.value_or(1))}},
        {"polygon-offset", used.polygon_offset.value_or(std::vector{0.0, 0.0})}};
    for (const auto& [name, values] : numbers) {
        const auto agrees = [](double a, double b) { return std::abs(a - b) <= same_share * std::abs(a); };
        const bool has_none = (name == "near" && !used.z_near) || (name == "far" && !used.z_far);
        if (!options.has(name)) {
            options.set(name, {exact_list(values), "the renderer's " + name, Source::fallback});
        } else if (!std::ranges::equal(parse_numbers(options.text(name)), values, agrees)) {
            refuse(name, has_none ? "has no fixed plane there" : "uses " + exact_list(values));
        }
    }
    if (options.has("viewport") && named_settings(options).viewport != used.viewport)
        refuse("viewport", "uses " + used.viewport->text());
    options.set_fallback("viewport", used.viewport->text());
}

// For work whose length is not known.
void count_views_aloud(ExternalRenderer& renderer) {
    using Clock = std::chrono::steady_clock;
    renderer.listen([done = std::size_t{0}, last = Clock::now()](std::size_t views) mutable {
        done += views;
        if (Clock::now() - last < std::chrono::duration<double>(longest_silence_seconds)) return;
        last = Clock::now();
        if (errors_go_to_terminal()) erase_line();
        note(fmt::format("{} views so far", done));
    });
}

std::string as_time(double seconds) {
    return seconds < 100 ? fmt::format("{:.0f} s", std::ceil(seconds))
                         : fmt::format("{:.0f} min", seconds / 60);
}

}  // namespace

std::optional<Runner> start_own_renderer(Options& options, const Outputs& outputs) {
    if (!options.has("renderer")) return std::nullopt;
    refuse_what_the_engine_owns(options);
    const EngineSettings named = named_settings(options);
    const DeviceRequest request = device_request(options, Api::gl);
    prepare_outputs(outputs);
    const auto renderer =
        std::make_shared<ExternalRenderer>(options.text("renderer"), named, request.timeout_seconds);
    const Origin origin = renderer->origin();
    if (request.require_hardware && origin.software.value_or(false))
        throw EnvironmentError("--require-hardware, but {} draws on a software renderer, {}", origin.driver,
                               origin.renderer);
    adopt_settings(options, renderer->introduction());
    renderer->pass_control_views();
    if (!options.is_on("quiet")) count_views_aloud(*renderer);
    set_device_flags(" --renderer " + shell_quote(options.text("renderer")));
    return Runner(renderer);
}

ViewProgress::ViewProgress(const Options& options, ExternalRenderer& renderer, const Setup& setup,
                           const Requirements& requirements)
    : renderer_(renderer),
      setup_(setup),
      requirements_(requirements),
      progress_(options, "views, roughly"),
      quiet_(options.is_on("quiet")),
      expected_(static_cast<std::size_t>(expected_views(setup.views))) {
    renderer.listen([this](std::size_t views) { add(views); });
}

double ViewProgress::expected_views(int views) const {
    double total = 0;
    for (const Requirement& need : requirements_) {
        const auto octaves = static_cast<double>(
            sampler_for(setup_, need.nearest.value_or(setup_.z_near), need.distance).octaves().size());
        total += first_views + views * (farthest_octave_share + octaves * nearer_octave_share);
    }
    return total;
}

void ViewProgress::say(const std::string& text) {
    progress_.erase_bar();
    if (!quiet_) note(text);
}

void ViewProgress::finish() { say(fmt::format("Drew {} views in {}.", done_, as_time(progress_.seconds()))); }

void ViewProgress::add(std::size_t views) {
    done_ += views;
    if (done_ >= expected_) {
        // A nearer octave can turn out to need all the views too, and so can a wider gap.
        while (expected_ <= done_)
            expected_ += static_cast<std::size_t>(farthest_octave_share * setup_.views + first_views);
        say(fmt::format("The search has met more fights, and may take up to {} views.", expected_));
    }
    progress_.update(done_, expected_);
    if (has_advised_ || progress_.seconds() < seconds_before_advice) return;
    has_advised_ = true;
    const double rate = static_cast<double>(done_) / progress_.seconds();
    const Setup fewer = with(setup_, &Setup::views, std::max(setup_.views / 10, 1));
    if (expected_views(setup_.views) - expected_views(fewer.views) < long_seconds * rate) return;
    say(
        fmt::format("At {:.0f} views a second, this takes about {}. With --views {} it would take {}, and a "
                    "pass would mean that {}.",
                    with_digits(rate, 2), as_time(expected_views(setup_.views) / rate), fewer.views,
                    as_time(expected_views(fewer.views) / rate), describe_rate(fewer)));
}

}  // namespace mts
