// The table of settings. A setting's flag, config key, column and help all come from its one entry.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/record.hpp"
#include "settings/setup.hpp"

namespace mts {

// How a spreadsheet may have changed a cell.
enum class CellKind { text, keyword, number };

// Which commands a setting means something to.
enum class Topic { depth, view, planes };

struct Codec {
    CellKind kind;
    bool is_list;  // spaces in a cell, commas in a flag
    std::function<void(Setup&, std::string_view)> read;
    std::function<std::string(const Setup&)> write;
};

struct Setting {
    std::string name;
    std::string value_name;  // empty for a switch
    Topic topic;
    std::string help;
    Codec codec;
    bool (*applies)(const Setup&) = nullptr;  // null: always. Otherwise the cell is empty when this is false

    std::string column() const { return replace_all(name, "-", "_"); }
    std::string text(const Setup& setup) const {
        return applies && !applies(setup) ? "" : codec.write(setup);
    }
};

const std::vector<Setting>& settings();
const Setting& find_setting(std::string_view name);

Record setup_cells(const Setup& setup);
Setup setup_from_cells(const Record& row);

// Ready for a shell: the technique, the format, and whatever else is not the default.
std::string all_flags(const Setup& setup);

// A whole command line that holds all it needs, such as "mts probe -t standard -f d24 --distance 5 --gap 1".
std::string command_line(std::string_view command, const Setup& setup, double distance, double gap);

// The probe that replays a fight, which may be in a pose outside the set-up's own.
std::string replay_command(Setup setup, double distance, double gap, int pose);

}  // namespace mts
