// The only user of CLI11, which is slow to compile.
#include "cli/command.hpp"

#include <CLI/CLI.hpp>

#include "platform/files.hpp"
#include "platform/system.hpp"
#include "results/common.hpp"

namespace mts {
namespace {

void declare(CLI::App& app, const Command& command, bool is_chosen) {
    const std::string example = fmt::format("\n\nExample:\n  mts {} {}\n", command.name, command.example);
    CLI::App* parser =
        app.add_subcommand(command.name, command.summary + (is_chosen ? example : ""))->allow_extras();
    parser->get_help_ptr()->group("Usual options");
    for (const OptionSpec& spec : command.options) {
        const std::string names = (spec.letter != 0 ? fmt::format("-{},--", spec.letter) : "--") + spec.name;
        CLI::Option* option = spec.value_name.empty()
                                  ? parser->add_flag(names)
                                  : parser->add_option(names)
                                        ->type_name(spec.value_name)
                                        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
        option->description(spec.help)->group(spec.group);
    }
    if (!command.operands.empty())
        parser->add_option("operands")->description(command.operands)->expected(1, -1)->allow_extra_args();
}

Invocation collect(const CLI::App& parser, const Command& command, Names mistakes) {
    Options options;
    Names flags;
    // As it is after a shell variable that was not set.
    const auto is_option = [&](const std::string& word) {
        return word.starts_with("--") && command.takes(word.substr(2, word.find('=') - 2));
    };
    for (const OptionSpec& spec : command.options) {
        const std::string& flag = flags.emplace_back("--" + spec.name);
        const Names& given = parser.get_option(flag)->results();
        if (given.empty()) continue;
        // A list that is given twice is one longer list. Otherwise the last value wins, as wrappers expect.
        // They also expect that of --near, which most commands take as one number.
        const std::string text =
            spec.value_name == "LIST" && spec.name != "near" ? join(given, ",") : given.back();
        if (trim(text).empty() || std::ranges::any_of(given, is_option))
            mistakes.push_back(flag + " needs a value");
        if (spec.only_once && std::ranges::count(given, text) < std::ssize(given))
            mistakes.push_back(flag +
                               " is given twice, and only one can count. Run once for each, or list the "
                               "[[requirements]] in one config");
        options.values[spec.name] = {text, flag, Source::flag};
    }
    for (const std::string& word : parser.remaining()) {
        if (word == "--") continue;
        mistakes.push_back(
            word.starts_with('-')
                ? unknown_name_message("option", word.substr(0, word.find('=')), flags)
                : fmt::format("unexpected '{}'; the items of a list are joined by commas, with no spaces",
                              excerpt(word)));
    }
    if (!command.operands.empty()) {
        for (const std::string& operand : parser.get_option("operands")->results()) {
            for (const std::string& file : expand_wildcards(operand)) options.files.push_back(file);
        }
    }
    if (options.files.size() > command.max_operands && command.operands.ends_with("..."))
        mistakes.push_back(
            fmt::format("{} files are past the limit of {}", options.files.size(), command.max_operands));
    if (options.files.size() < command.min_operands || options.files.size() > command.max_operands)
        mistakes.push_back(fmt::format("usage: mts {} [OPTIONS] {}", command.name, command.operands));
    return {&command, options, mistakes.empty() ? "" : mistakes.front()};
}

}  // namespace

std::optional<Invocation> parse_arguments(const Names& arguments) {
    CLI::App app("Measures how far apart two surfaces must be before they stop z-fighting.", "mts");
    app.set_version_flag("--version", "mts " + this_version().tool_version);
    app.require_subcommand(0, 1);
    app.allow_windows_style_options(false);  // or a path that starts with / could be taken for one
    app.get_formatter()->column_width(34);
    Names names;
    for (const Command& command : commands()) {
        declare(app, command, arguments.size() > 1 && arguments[1] == command.name);
        names.push_back(command.name);
    }
    app.footer(
        "Exit codes: 0 yes or done, 1 the measurement says no, 2 bad input, 3 the environment failed.");
    if (arguments.size() > 1 && !arguments[1].starts_with('-') && !contains(names, arguments[1])) {
        for (const Command& command : commands()) end_verdicts_named_in(arguments, command);
        throw InputError("{}", unknown_name_message("command", arguments[1], names));
    }
    Names mistakes;
    try {
        app.parse(Names(arguments.rbegin(), arguments.rend() - 1));  // it takes them from the back
    } catch (const CLI::Success& request) {
        std::ostringstream text;
        app.exit(request, text, text);
        write_file("-", text.str());
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        mistakes.push_back(fmt::format("{}; see --help", error.what()));
    }
    for (const Command& command : commands()) {
        if (app.got_subcommand(command.name))
            return collect(*app.get_subcommand(command.name), command, mistakes);
    }
    if (!mistakes.empty()) throw InputError("{}", mistakes.front());
    throw InputError("a command is needed\n\n{}", app.help());
}

}  // namespace mts
