#include "report/private_paths.hpp"

#include "platform/files.hpp"

namespace mts {
namespace {

// Where a path can start in a message or a command line.
bool starts_a_word(std::string_view text, std::size_t at) {
    return at == 0 || std::string_view(" \t\n'\"=:(@").find(text[at - 1]) != std::string_view::npos;
}

}  // namespace

void PrivatePaths::add(const std::string& text, const std::string& shown) {
    if (shown_.try_emplace(text, shown).second) lengths_.insert(text.size());
}

void PrivatePaths::add_file(const std::string& path) {
    const auto way = way_down("", path);
    std::string shown = way.value_or(name_in_folder(path));
    Names& namesakes = namesakes_[shown];
    add_once(namesakes, real_path(path));
    if (!way && namesakes.size() > 1) shown = fmt::format("folder-{}/{}", namesakes.size(), shown);
    if (!leaves_its_folder(path)) shown = path;
    shown = one_line(shown);
    if (shown != path) {
        add(path, shown);
        add(one_line(path), shown);
        add(shell_quote(path), shell_quote(shown));
    }
    // For the files beside it, which a reader's complaint may name.
    for (const std::string& whole : {absolute_path(path), real_path(path)}) {
        const std::string folder = whole.substr(0, whole.size() - name_in_folder(whole).size());
        if (folder.size() > 1) add(folder, shown.substr(0, shown.size() - name_in_folder(shown).size()));
    }
}

void PrivatePaths::add_command(const std::string& command) {
    for (std::size_t at = 0; at < command.size(); ++at) {
        const std::string word = command.substr(at, command.find(' ', at) - at);
        if (starts_a_word(command, at) && (word.starts_with('~') || leaves_its_folder(word))) {
            add(shell_quote(command), "COMMAND");
            add(command, "COMMAND");
        }
    }
}

std::string PrivatePaths::hidden(std::string_view text) const {
    std::string kept;
    for (std::size_t at = 0; at < text.size();) {
        auto found = shown_.end();
        for (const std::size_t length : lengths_) {
            if (found != shown_.end() || !starts_a_word(text, at)) break;
            found = shown_.find(text.substr(at, length));
        }
        kept += found == shown_.end() ? text.substr(at, 1) : found->second;
        at += found == shown_.end() ? 1 : found->first.size();
    }
    return kept;
}

Row PrivatePaths::hidden(Row row) const {
    for (auto& [column, cell] : row) {
        if (auto* text = std::get_if<std::string>(&cell)) *text = hidden(*text);
    }
    return row;
}

GateReport PrivatePaths::hidden(GateReport report) const {
    const auto hide = [this](auto& text) { text = hidden(text); };
    hide(report.headline);
    std::ranges::for_each(report.notes, hide);
    for (GateCase& item : report.cases) {
        for (std::string* text : {&item.name, &item.message, &item.replay}) hide(*text);
        hide(item.figures);
        for (Note& remark : item.remarks) hide(remark.sentence);
    }
    return report;
}

}  // namespace mts
