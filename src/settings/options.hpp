// What the user asked for, still as text, with where each value came from.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "core/numbers.hpp"
#include "core/text.hpp"

namespace mts {

// A later source beats an earlier one.
enum class Source { fallback, preset, config, flag };

struct Value {
    std::string text;
    std::string origin;  // "--near", or "game.toml:4: near"
    Source source;

    template <class Parse>
    auto parse(const Parse& parse) const {
        return located(origin, [&] { return parse(text); });
    }
};

// A [techniques.NAME] table.
struct Formula {
    std::string name;
    Value glsl;
    bool per_vertex;
    bool reversed;
};

// A [[requirements]] table.
struct RequirementText {
    std::string name;
    Value distance;
    Value gap;
    std::optional<Value> nearest{};
};

class Options {
public:
    void set(const std::string& name, const Value& value) {
        const auto [place, added] = values_.try_emplace(name, value);
        if (!added && place->second.source <= value.source) place->second = value;
    }

    void set_fallback(const std::string& name, const std::string& text) {
        if (!has(name)) set(name, {text, "default " + name, Source::fallback});
    }

    void erase(const std::string& name) { values_.erase(name); }

    // Only what this source, or a stronger one, has given.
    Options from(Source source) const {
        Options kept = *this;
        std::erase_if(kept.values_, [&](const auto& entry) { return entry.second.source < source; });
        for (auto& table : kept.tables)
            std::erase_if(table.second, [&](const auto& entry) { return entry.second.source < source; });
        return kept;
    }

    const Value* find(std::string_view name) const {
        const auto found = values_.find(name);
        return found == values_.end() ? nullptr : &found->second;
    }

    bool has(std::string_view name) const { return find(name) != nullptr; }

    const Value& required(std::string_view name) const {
        if (!has(name)) throw InputError("--{} is required", name);
        return *find(name);
    }

    template <class T, class Parse>
    T get(std::string_view name, T fallback, const Parse& parse) const {
        return has(name) ? find(name)->parse(parse) : std::move(fallback);
    }

    std::string text(std::string_view name) const { return has(name) ? find(name)->text : ""; }
    bool is_on(std::string_view name) const { return get(name, false, parse_yes_no); }

    int integer(std::string_view name, int fallback, int least, int most) const {
        return get(name, fallback, [=](std::string_view text) { return parse_integer(text, least, most); });
    }

    double number(std::string_view name, double fallback, double least, double most) const {
        return get(name, fallback, [=](std::string_view text) { return parse_between(text, least, most); });
    }

    // The first of `names` is the default.
    std::size_t choice(std::string_view name, const Names& names) const {
        return get(name, std::size_t{0},
                   [&](std::string_view text) { return parse_name(name, text, names); });
    }

    Names files;
    // The values of [surfaces], [orthographic] and [world], which count only there.
    std::map<std::string, std::vector<std::pair<std::string, Value>>> tables;
    // Settings that are a guess, and the source that says so. A stronger source's value is no guess.
    std::map<std::string, Source> assumed;
    std::map<std::string, std::string> engine_code;  // the [about] and [code] tables of the engine's file
    std::vector<std::map<std::string, std::string>> engine_siblings;
    std::string external_engine;  // its name, if the user's own renderer draws
    std::vector<Formula> formulas;
    std::vector<RequirementText> requirements;

private:
    std::map<std::string, Value, std::less<>> values_;
};

}  // namespace mts
