// The other set-ups that a user may really be on.
#include <algorithm>

#include "options/sources.hpp"
#include "options/sweep.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

using SiblingTable = std::map<std::string, std::string>;

// A key such as "if-technique" says what the user must have for the sibling to be possible.
constexpr std::string_view condition_prefix = "if-";

bool is_possible(const SiblingTable& table, const Setup& current) {
    return std::ranges::all_of(table, [&](const auto& entry) {
        return !entry.first.starts_with(condition_prefix) ||
               find_setting(entry.first.substr(condition_prefix.size())).text(current) == entry.second;
    });
}

// From a [[siblings]] table of an engine's file.
Sibling described_sibling(SiblingTable table, const Setup& current, const Engine& engine) {
    const auto take = [&](const char* key) {
        const auto entry = table.extract(key);
        return entry ? entry.mapped() : "";
    };
    Sibling sibling{take("name"), take("tell"), "", current, engine};
    Names flags;
    if (const std::string name = take("preset"); !name.empty()) {
        const Options preset = with_preset({}, name);
        sibling.setup = with_depth_of(current, single_setup(preset));
        sibling.engine = engine_of(preset);
        flags.push_back("--preset " + name);
    }
    for (const auto& [name, text] : table) {
        if (name.starts_with(condition_prefix)) continue;
        find_setting(name).field.read(sibling.setup, text);
        flags.push_back(fmt::format("--{} {}", name, text));
    }
    sibling.flags = join(flags, " ");
    return sibling;
}

Sibling poorer_buffer(const Setup& current, const Engine& engine) {
    const Format& format = find_format(current.format);
    const std::string poorer = format.bits < 32 ? "d16" : format.stencil ? "d24s8" : "d24";
    return {fmt::format("A {}-bit depth buffer, since {} was only assumed", find_format(poorer).bits,
                        current.format),
            engine.can("tell-format")
                ? engine.lines("tell-format")
                : "Read the depth buffer's format in a frame debugger, such as RenderDoc.",
            "--format " + poorer, with(current, &Setup::format, poorer), engine};
}

// An engine that subtracts the camera in double does so only for an object's position.
Sibling large_vertices(const Setup& current, const Engine& engine) {
    return {"Large coordinates in the vertices, or in the matrices of instances",
            "The model also shakes or tears as the camera turns.", "--transform separate",
            with(current, &Setup::transform, Transform::separate), engine};
}

}  // namespace

std::vector<Sibling> siblings_of(const Engine& engine, const Setup& current) {
    std::vector<Sibling> all;
    for (const auto& table : engine.siblings) {
        if (is_possible(table, current)) all.push_back(described_sibling(table, current, engine));
    }
    if (current.origin_offset != 0 && current.transform == Transform::camera_relative &&
        contains(current.assumed, "transform"))
        all.push_back(large_vertices(current, engine));
    if (contains(current.assumed, "format")) all.push_back(poorer_buffer(current, engine));

    std::vector<Sibling> kept;
    Names seen{setup_key(current)};
    for (Sibling& sibling : all) {
        if (contains(seen, setup_key(sibling.setup)) || why_meaningless(sibling.setup)) continue;
        seen.push_back(setup_key(sibling.setup));
        sibling.setup.assumed.clear();
        kept.push_back(std::move(sibling));
    }
    return kept;
}

}  // namespace mts
