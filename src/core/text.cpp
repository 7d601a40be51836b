#include "core/text.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <set>

#include "core/error.hpp"

namespace mts {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
        }
    }
    return row.back();
}

// The program's start-up code reads backslashes before a quote as escapes. cmd itself expands %NAME% even
// within quotes, so a percent sign goes outside them, which leaves no NAME that it knows.
std::string quote_for_cmd(std::string_view word) {
    std::string quoted = "\"";
    std::size_t backslashes = 0;
    for (const char letter : word) {
        if (letter == '"' || letter == '%') quoted.append(backslashes, '\\');
        quoted += letter == '"' ? R"("\^"")" : letter == '%' ? R"("%")" : std::string(1, letter);
        backslashes = letter == '\\' ? backslashes + 1 : 0;
    }
    return quoted.append(backslashes, '\\').append("\"");
}

}  // namespace

std::string lower(std::string_view text) {
    std::string result(text);
    for (char& letter : result) {
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return result;
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view no_break_space = "\xC2\xA0";
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
        text.remove_suffix(text.size() - (text.find_last_not_of(" \t\r\n") + 1));
        if (text.starts_with(no_break_space)) text.remove_prefix(2);
        if (text.ends_with(no_break_space)) text.remove_suffix(2);
    }
    return text;
}

std::string capitalised(std::string text) {
    if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
    return text;
}

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (auto at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::string indented(std::string_view lines, std::size_t width) {
    const std::string margin(width, ' ');
    return margin + replace_all(lines, "\n", "\n" + margin);
}

std::string join(const Names& parts, std::string_view separator) {
    std::string result;
    for (std::size_t i = 0; i < parts.size(); ++i) result.append(i == 0 ? "" : separator).append(parts[i]);
    return result;
}

bool contains(const Names& names, std::string_view name) {
    return std::find(names.begin(), names.end(), name) != names.end();
}

void add_once(Names& names, const std::string& name) {
    if (!contains(names, name)) names.push_back(name);
}

Names split(std::string_view text, char separator) {
    Names parts;
    for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
        parts.emplace_back(trim(text.substr(0, at)));
        text.remove_prefix(at + 1);
    }
    parts.emplace_back(trim(text));
    return parts;
}

Names parse_list(std::string_view text) {
    Names items = split(text, ',');
    if (contains(items, "")) throw InputError("the list '{}' has an empty item", excerpt(text));
    return items;
}

std::string unknown_name_message(std::string_view what, std::string_view name, const Names& known) {
    const std::string wanted = lower(excerpt(name));
    std::string message = fmt::format("unknown {} '{}'", what, excerpt(name));
    // A name that starts with what was typed comes before one that only has many of its letters.
    const auto nearest = std::ranges::min_element(known, {}, [&](const std::string& other) {
        const auto distance = edit_distance(wanted, other);
        const bool starts_alike =
            wanted.size() >= 3 && (other.starts_with(wanted) || wanted.starts_with(other + "-"));
        return std::pair(distance > 1 && !starts_alike, distance);
    });
    constexpr std::size_t short_list = 30;
    // Beside the list, a name that has little in common would only mislead.
    const bool is_likely =
        nearest != known.end() &&
        (known.size() > short_list || nearest->starts_with(wanted) || wanted.starts_with(*nearest) ||
         2 * edit_distance(wanted, *nearest) <= wanted.size());
    message += is_likely ? fmt::format("; did you mean '{}'?", *nearest) : ".";
    if (known.size() <= short_list) message += fmt::format(" Choices: {}", join(known, ", "));
    return message;
}

std::size_t parse_name(std::string_view what, std::string_view name, const Names& known) {
    const std::string wanted = lower(trim(name));
    for (std::size_t i = 0; i < known.size(); ++i) {
        if (lower(known[i]) == wanted) return i;
    }
    throw InputError("{}", unknown_name_message(what, name, known));
}

Names parse_names(std::string_view what, std::string_view list, const Names& known) {
    Names names;
    for (const std::string& item : parse_list(list)) {
        for (const std::string& name :
             lower(item) == "all" ? known : Names{known[parse_name(what, item, known)]})
            add_once(names, name);
    }
    return names;
}

std::string excerpt(std::string_view text) {
    std::size_t length = 60;
    if (text.size() <= length) return std::string(text);
    while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // not inside a UTF-8 character
    return std::string(text.substr(0, length)) + "...";
}

std::string printable(std::string_view text) {
    std::string result(text);
    for (char& letter : result) {
        if ((static_cast<unsigned char>(letter) < ' ' && letter != '\n') || letter == '\x7F') letter = ' ';
    }
    // U+0080 to U+009F are controls too.
    for (std::size_t at = result.find('\xC2'); at != std::string::npos; at = result.find('\xC2', at + 1)) {
        if ((result[at + 1] & 0xE0) == 0x80) result.erase(at, 1).at(at) = ' ';
    }
    return result;
}

std::string one_line(std::string_view text) { return replace_all(printable(text), "\n", " "); }

std::string for_log(std::string_view text) {
    std::string safe = printable(text);
    for (const std::string_view start : {"##[", "##vso[", "##teamcity["})
        safe = replace_all(safe, start, fmt::format("## {}", start.substr(2)));
    for (std::size_t at = safe.find("::"); at != std::string::npos; at = safe.find("::", at + 2)) {
        const std::size_t before = at == 0 ? std::string::npos : safe.find_last_not_of(' ', at - 1);
        if (before == std::string::npos || safe[before] == '\n') safe.insert(at++, 1, '\'');
    }
    return safe;
}

std::string shell_quote(std::string_view word, std::string shell) {
    if (const char* named = std::getenv(shell_variable); named != nullptr && shell.empty())
        shell = lower(named);
    const bool windows = shell == "cmd" || shell == "powershell";
    // PowerShell makes an array of a comma list, and cuts a word that starts with a dash at its point.
    const std::string plain = fmt::format(
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-_.:/{}", windows ? "\\" : ",");
    if (!word.empty() && word.find_first_not_of(plain) == std::string_view::npos &&
        (!windows || word.front() != '-' || word.find_first_not_of("-.0123456789") == std::string_view::npos))
        return std::string(word);
    if (shell == "cmd") return quote_for_cmd(word);
    return fmt::format("'{}'", replace_all(word, "'", windows ? "''" : "'\\''"));
}

bool matches_pattern(std::string_view text, std::string_view pattern) {
    constexpr std::size_t none = std::string_view::npos;
    std::size_t in_pattern = 0;
    std::size_t last_star = none;
    for (std::size_t at = 0, after_star = 0; at < text.size();) {
        const char wanted = in_pattern < pattern.size() ? pattern[in_pattern] : '\0';
        if (wanted == '*') {
            last_star = in_pattern++;
            after_star = at;
        } else if (wanted == '?' || wanted == text[at]) {
            ++in_pattern;
            ++at;
            while (wanted == '?' && at < text.size() && (text[at] & 0xC0) == 0x80) ++at;
        } else if (last_star != none) {
            in_pattern = last_star + 1;
            at = ++after_star;
        } else {
            return false;
        }
    }
    return pattern.find_first_not_of('*', in_pattern) == none;
}

std::string fingerprint(std::string_view text) {
    std::uint64_t hash = 0xCBF29CE484222325;
    for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
    return fmt::format("h{:016x}", hash);  // the letter keeps a spreadsheet from taking it for a number
}

void note(std::string_view message) {
    // A closed standard error is no reason to lose a measurement.
    (void)std::fputs((for_log(message) + "\n").c_str(), stderr);
}

void warn(std::string_view message) { note("warning: " + std::string(message)); }

void warn_once(const std::string& message) {
    static std::set<std::string> given;
    if (given.insert(message).second) warn(message);
}

}  // namespace mts
