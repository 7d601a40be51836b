#include "scan/wording.hpp"

#include "advice/assumptions.hpp"
#include "advice/diagnosis.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "settings/settings.hpp"

namespace mts {

std::string FightNumbers::text() const {
    return fmt::format("{}/{}/{}/{}", front, back, behind ? "back" : "front", pose);
}

FightNumbers FightNumbers::parse(std::string_view text) {
    const Names words = split(text, '/');
    if (words.size() != 4)
        throw InputError("'{}' is not of the form TRIANGLE/TRIANGLE/SIDE/POSE", excerpt(text));
    const auto number = [&](std::size_t i) { return parse_integer(words[i], 0, 2'000'000'000); };
    return {static_cast<std::uint32_t>(number(0)), static_cast<std::uint32_t>(number(1)),
            parse_name("side", words[2], {"front", "back"}) == 1, number(3)};
}

std::string scan_line(const std::string& model_words, const Setup& setup, double distance) {
    std::string flags = replace_all(all_flags(setup), " --geometry surfaces", "");
    if (setup.projection.empty() && flags.find("--near ") == std::string::npos)
        flags += fmt::format(" --near {}", setup.z_near);
    return fmt::format("mts scan {} {} --distance {}{}", model_words, flags, distance, device_flags());
}

std::string describe_scan(const Setup& setup) {
    return fmt::format("{} on {}, near {}{}; {}{}. Up to safe_to, {}", technique_label(setup), setup.format,
                       as_typed(setup.z_near),
                       pass_technique(setup).infinite ? "" : fmt::format(", far {:g}", setup.z_far),
                       describe_guesses(setup).empty() ? "" : "assuming " + describe_guesses(setup),
                       describe_camera(setup), describe_rate(setup));
}

std::string explain_pair(const PartPair& pair, const FacesResult& result, double distance) {
    const Contact& narrowest = pair.contacts.front();
    const std::string how =
        narrowest.coincident ? "coincident"
        : narrowest.gap == 0
            ? fmt::format("they meet at {} degrees", brief(glm::degrees(std::asin(narrowest.slope))))
            : fmt::format("a gap of {}", brief(narrowest.gap));
    const std::string text = fmt::format("{}, over an area of {}; ", how, brief(pair.area));
    if (result.status != Status::ok)
        return fmt::format("{}{}: {}", text, name_of(result.status), result.reason);
    if (!result.fight) return fmt::format("{}safe up to {}", text, distance);
    return fmt::format("{}fights from {}, and is safe {}", text, brief(result.fight->distance),
                       result.safe_to ? "up to " + brief_down(*result.safe_to) : "at no distance");
}

std::string cure_for(const ScannedPair& row, const PartPair& pair, std::optional<double> safe_gap) {
    const Contact& narrowest = pair.contacts.front();
    const bool coincident = narrowest.coincident;
    const char* removal = narrowest.gap > 0 ? "remove the face that is covered"
                          : coincident      ? "remove one of the two faces"
                                            : "cut one face off where they meet";
    // Faces that cross may lie deeper than they are apart, so no one amount is right.
    if (!safe_gap || *safe_gap <= narrowest.gap || (narrowest.gap == 0 && !coincident)) return removal;
    const std::string move = fmt::format("move {} by {} along the face's normal, to a gap of {}",
                                         row.front == row.back ? "the front face" : row.front,
                                         brief_up(*safe_gap - narrowest.gap), brief_up(*safe_gap));
    return coincident ? fmt::format("{}, or {}", removal, move) : fmt::format("{}, or {}", move, removal);
}

GateCase gate_case(const ScannedPair& row) {
    GateCase item{pair_name(row.front, row.back), name_of(row.verdict), row.fails(), row.reason, row.replay};
    if (!row.measured_on.empty())
        item.message += fmt::format(" (measured on a like pair, {})", row.measured_on);
    if (!row.cure.empty()) item.remarks.push_back(fmt::format("At {}. Cure: {}.", row.at, row.cure));
    if (!row.warning.empty()) item.remarks.push_back(fmt::format("Warning: {}", row.warning));
    return item;
}

}  // namespace mts
