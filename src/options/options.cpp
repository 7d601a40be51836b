#include "options/options.hpp"

namespace mts {
namespace {

void add_weaker(Values& values, const Values& others) {
    for (const auto& [name, value] : others) {
        const auto [place, added] = values.try_emplace(name, value);
        if (!added && place->second.source < value.source) place->second = value;
    }
}

}  // namespace

Options Options::over(const Options& other) const {
    Options both = *this;
    add_weaker(both.values, other.values);
    for (const auto& [name, table] : other.tables) add_weaker(both.tables[name], table);
    both.assumed.insert(other.assumed.begin(), other.assumed.end());
    for (const Formula& formula : other.formulas) {
        if (std::ranges::none_of(formulas,
                                 [&](const Formula& own) { return lower(own.name) == lower(formula.name); }))
            both.formulas.push_back(formula);
    }
    if (files.empty()) both.files = other.files;
    if (requirements.empty()) both.requirements = other.requirements;
    if (engine.code.empty()) both.engine = other.engine;
    return both;
}

Options Options::with_defaults(const std::map<std::string, std::string>& texts) const {
    Options all = *this;
    for (const auto& [name, text] : texts)
        all.values.try_emplace(name, Value{text, "default " + name, Source::fallback});
    return all;
}

std::string Options::origins_of_keys_in(std::string message) const {
    const std::string whole = message;
    std::ranges::replace_if(
        message,
        [](char letter) { return std::string_view("(),;:'").find(letter) != std::string_view::npos; }, ' ');
    const Names words = split(replace_all(message, "--", ""), ' ');
    Names origins;
    for (const auto& [name, value] : values) {
        if (value.source != Source::config) continue;
        if (whole.find(value.origin) != std::string::npos) return "";
        if (contains(words, name) || (!try_number(value.text) && contains(words, value.text)))
            origins.push_back(value.origin);
    }
    return origins.empty() ? "" : fmt::format(" (from {})", join(origins, "; "));
}

Options Options::only(const std::function<bool(const std::string&, const Value&)>& keep) const {
    Options kept = *this;
    const auto goes = [&](const auto& entry) { return !keep(entry.first, entry.second); };
    std::erase_if(kept.values, goes);
    for (auto& table : kept.tables) std::erase_if(table.second, goes);
    return kept;
}

}  // namespace mts
