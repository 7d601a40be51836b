#include "cli/model_file.hpp"

#include <algorithm>

#include "advice/check.hpp"
#include "cli/common.hpp"
#include "model/read_model.hpp"
#include "platform/paths.hpp"
#include "platform/system.hpp"
#include "report/markup.hpp"
#include "report/png.hpp"
#include "runner/requests.hpp"
#include "scan/plan.hpp"
#include "settings/camera_options.hpp"
#include "settings/engine.hpp"

namespace mts {
namespace {

struct ReadRequest {
    ModelFiles files;
    MTS_FIELDS(files)

    Model run() const {
        const std::string too_large = fmt::format("{}: reading it is past the limit of {} GiB of memory",
                                                  files.path, max_model_memory >> 30);
        fail_past_memory(max_model_memory, too_large);
        limit_memory(max_model_memory);
        try {
            return read_model(files);
        } catch (const std::bad_alloc&) {
            throw InputError("{}", too_large);
        }
    }
};

// In a worker of its own, under a cap on memory. A crash or a hang there becomes an InputError.
Model read_model_apart(const ModelFiles& files, double timeout_seconds) {
    try {
        WorkerPool own;  // the cap on memory cannot be lifted again
        return send_request(own, ReadRequest{files}, timeout_seconds);
    } catch (const WorkerLost& lost) {
        if (const auto advice = ifc4_advice(files))
            throw InputError("{}: its reader failed. {}", files.path, *advice);
        throw InputError(
            "{}: {}", files.path,
            lost.ending.empty()
                ? fmt::format("its reader made no progress for {} s. The file may be damaged; if it is only "
                              "large, raise --timeout",
                              timeout_seconds)
                : fmt::format("its reader crashed ({}). The file is damaged, or uses what the reader lacks; "
                              "try exporting it as glTF",
                              lost.ending));
    }
}

// Says where the camera came from, unless that is the user.
std::optional<std::string> adopt_camera(Options& options, const Model& model) {
    const bool is_named = names_a_camera(options);
    const bool has_engine =
        adopt_engines_defaults(options, config_keys(), !is_named && !model.camera.empty());
    if (is_named || (has_engine && model.camera.empty())) return std::nullopt;
    if (model.camera.empty())
        return "The model has no camera, and none was named, so a near plane of 0.1 is assumed; try "
               "--preset, or --near and --far.";
    for (const auto& [name, text] : model.camera) {
        // The user's technique may need a far plane.
        if (text == "inf" && options.has("technique")) continue;
        options.set(name, {text, "the model's camera", Source::fallback});
    }
    return "The camera is the model's own.";
}

// Adds the items of the list that match no part to `unmatched`.
std::vector<bool> listed_parts(const Options& options, const char* flag, const Model& model,
                               Names& unmatched) {
    const Names& parts = model.parts;
    std::vector<bool> listed(parts.size());
    const std::string list = options.text(flag);
    const auto add = [&](const std::string& pattern) {
        std::set<std::string> by_alias;
        for (const auto& [alias, part] : model.aliases) {
            if (matches_pattern(alias, pattern)) by_alias.insert(part);
        }
        bool any = false;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            if (matches_pattern(parts[i], pattern) || by_alias.contains(parts[i])) listed[i] = any = true;
        }
        return any;
    };
    const Names items = list.empty() ? Names{} : split(list, ',');
    for (std::size_t first = 0; first < items.size(); ++first) {
        // A name may hold commas itself, so the longest run of items that is a part's name comes first.
        const auto run_to = [&](std::size_t last) { return join({&items[first], &items[last] + 1}, ","); };
        std::size_t last = std::min(first + 8, items.size() - 1);
        while (last > first && !add(run_to(last)) && !add(replace_all(run_to(last), ",", ", "))) --last;
        if (last == first && !add(items[first]))
            add_once(unmatched, fmt::format("--{}: no part is named '{}'", flag, excerpt(items[first])));
        first = last;
    }
    return listed;
}

World read_world(const Options& options, const std::string& path, Names& unmatched) {
    const auto ground = options.get("ground", std::optional<double>(), parse_number);
    const ModelFiles files{path, options.is_on("allow-outside-files")};
    Model model = read_model_apart(files, device_request(options, Api::gl).timeout_seconds);
    const std::vector<bool> skipped = listed_parts(options, "skip-part", model, unmatched);
    if (std::erase_if(model.pieces, [&](const Piece& piece) { return skipped[piece.part]; }) > 0) {
        if (model.pieces.empty()) throw InputError("{}: --skip-part leaves nothing of it to scan", path);
        const std::string line =
            fmt::format("Parts that --skip-part left out: {}.", std::ranges::count(skipped, true));
        model.notes.push_back({line, false, line});
    }
    const std::vector<bool> offset = listed_parts(options, "offset-part", model, unmatched);
    for (std::uint32_t part = 0; part < offset.size(); ++part) {
        if (offset[part]) model.offset_parts.push_back(part);
    }
    return located(path, [&] {
        return ground ? World(with_ground(World(std::move(model)), *ground)) : World(std::move(model));
    });
}

}  // namespace

bool names_a_camera(const Options& options) {
    return std::ranges::any_of(Names{"preset", "near", "far", "fov", "ortho", "projection"},
                               [&](const std::string& name) { return options.has(name); });
}

FailRule read_fail_rule(const Options& options, Size viewport) {
    FailRule rule{default_min_pixels(viewport), options.is_on("strict"), options.is_on("fail-on-warning")};
    if (!options.has("min-pixels")) return rule;
    rule.min_pixels = options.integer("min-pixels", 1, 0, 1'000'000'000);
    if (rule.strict && options.required("min-pixels").source == options.required("strict").source)
        throw InputError("--strict fails a pair whatever its pixels, so --min-pixels cannot go with it");
    rule.strict = rule.strict && options.required("strict").source > options.required("min-pixels").source;
    return rule;
}

ModelFile::ModelFile(Options given, std::string model_path)
    : options(std::move(given)),
      path(std::move(model_path)),
      world(read_world(options, path, unmatched)),
      notes(world.model().notes) {
    if (const auto source = adopt_camera(options, world.model())) notes.push_back({*source, false, *source});
    assume_a_near_plane(options);
    setup = single_setup(options);
    search = {0, listed_parts(options, "ignore-part", world.model(), unmatched),
              options.is_on("double-sided"), options.is_on("include-hidden")};
}

Requirement ModelFile::settle_range() {
    const auto nearest = options.get("nearest", std::optional<double>(), parse_number);
    const double distance =
        options.has("distance")
            ? options.required("distance").parse(parse_number)
            : default_scan_distance(world, setup, std::max(setup.z_near, nearest.value_or(0)), search,
                                    read_fail_rule(options, setup.view_size()));
    if (world.farthest_from_origin() > std::abs(distance)) leave_the_origin(options);
    setup = with_worst_planes(single_setup(options), distance);
    Requirement range{"", distance, 0, nearest};
    validate({range}, setup);
    return range;
}

ScanNames ModelFile::names(const Origin& origin) const {
    std::string words = shell_quote(path.starts_with('-') ? path_from(".", path) : path);
    for (const char* name : {"allow-outside-files", "double-sided", "include-hidden"}) {
        if (options.is_on(name)) words += fmt::format(" --{}", name);
    }
    for (const char* name : {"ignore-part", "skip-part", "offset-part", "ground"}) {
        if (options.has(name)) words += fmt::format(" --{}={}", name, shell_quote(options.text(name)));
    }
    const FailRule rule = read_fail_rule(options, setup.view_size());
    return {one_line(path), words,
            rule.strict                 ? " --strict"
            : options.has("min-pixels") ? fmt::format(" --min-pixels {}", rule.min_pixels)
                                        : "",
            origin};
}

std::string ModelFile::save_picture(const Outputs& outputs, const std::string& label,
                                    const Image& picture) const {
    // The fingerprint keeps apart models of one name in different folders.
    const bool has_namesake = std::ranges::any_of(options.files, [&](const std::string& other) {
        return other != path &&
               safe_file_name(lower(name_in_folder(other))) == safe_file_name(lower(name_in_folder(path)));
    });
    const std::string name = safe_file_name(
        fmt::format("{}{} {}", name_in_folder(path), has_namesake ? fingerprint(path) : "", label));
    const std::string file = save_png(path_from(outputs.snapshots, name), picture);
    const std::string folder = is_stream(outputs.output) ? "" : folder_of(outputs.output);
    if (way_down("", folder) && way_down("", file)) return path_between(folder, file);
    return way_down(folder, file).value_or(way_down("", file).value_or(name_in_folder(file)));
}

}  // namespace mts
