// The man page and shell completion, made from the same tables as the parser.
#include "cli/output.hpp"
#include "options/sources.hpp"

namespace mts {
namespace {

std::string roff(std::string_view text) {
    return "\\&" + replace_all(replace_all(text, "\\", "\\e"), "-", "\\-");
}

std::string man_page() {
    std::string text = fmt::format(
        ".TH MTS 1 \"\" \"mts {}\"\n.SH NAME\nmts \\- measure how far apart two surfaces must be before they "
        "stop z\\-fighting\n"
        ".SH SYNOPSIS\n.B mts\n.I COMMAND\n[\\fIOPTIONS\\fR]\n.SH DESCRIPTION\n"
        "Data goes to standard output; progress, warnings and errors go to standard error.\nDefaults are in "
        "square brackets.\n.SH COMMANDS\n",
        this_version().tool_version);
    for (const Command& command : commands()) {
        text += fmt::format(".SS mts {} {}\n{}\n", command.name, command.operands, roff(command.summary));
        text +=
            fmt::format(".PP\nExample: {}\n", roff(fmt::format("mts {} {}", command.name, command.example)));
        for (const OptionSpec& option : command.options) {
            const std::string flags =
                (option.letter != 0 ? fmt::format("-{}, --", option.letter) : "--") + option.name;
            text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(flags), option.value_name,
                                roff(option.help));
        }
    }
    return text +
           ".SH EXIT STATUS\n.TP\n0\nDone; or clean, safe, no regression.\n.TP\n1\nThe measurement says "
           "no.\n.TP\n2\nBad arguments or input.\n.TP\n3\nThe environment failed.\n";
}

std::string bash_completion() {
    Names names;
    std::string by_command;
    for (const Command& command : commands()) {
        names.push_back(command.name);
        Names flags{"--help"};
        for (const OptionSpec& option : command.options) flags.push_back("--" + option.name);
        by_command += fmt::format("            {}) words='{}' ;;\n", command.name, join(flags, " "));
    }
    return fmt::format(R"(# shellcheck shell=bash
_mts() {{
    local word=${{COMP_WORDS[COMP_CWORD]}} words='' head=''
    if [[ $COMP_CWORD == 1 ]]; then
        words='{} --help --version'
    elif [[ $word == -* ]]; then
        case ${{COMP_WORDS[1]}} in
{}        esac
    else
        case ${{COMP_WORDS[COMP_CWORD - 1]}} in
            -t | --technique | --layer-technique) words='{} all' ;;
            -f | --format | --try-formats) words='{} all' ;;
            --preset) words='{}' ;;
            --engine) words='{}' ;;
        esac
    fi
    # Only the last item of a comma list is completed.
    [[ $word == *,* ]] && head=${{word%,*}},
    mapfile -t COMPREPLY < <(compgen -P "$head" -W "$words" -- "${{word##*,}}")
}}
complete -o default -F _mts mts
)",
                       join(names, " "), by_command, join(builtin_technique_names(), " "),
                       join(format_names(), " "), join(preset_names(), " "), join(engine_names(), " "));
}

}  // namespace

Command manual_command() {
    return document_command(
        "manual", "Print the man page, or completion for bash", "man|bash", 1, [](const Names& words) {
            return parse_name("manual", words.front(), {"man", "bash"}) == 0 ? man_page() : bash_completion();
        });
}

}  // namespace mts
