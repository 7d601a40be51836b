#include "scan/wording.hpp"

#include <algorithm>

#include "advice/assumptions.hpp"
#include "advice/diagnosis.hpp"
#include "core/error.hpp"
#include "core/numbers.hpp"
#include "settings/settings.hpp"

namespace mts {
namespace {

// A move is offered only if it is small beside the overlap, and a few pixels at the scan's distance.
constexpr double max_lift_of_width = 0.1;
constexpr double max_lift_of_distance = 0.003;

// Where only some of the overlap is coincident, that is what matters.
std::string describe_contact(const PartPair& pair) {
    const Contact& narrowest = pair.contacts.front();
    double coincident = 0;
    for (const Contact& contact : pair.contacts)
        coincident += contact.coincident && contact.behind == narrowest.behind ? contact.area : 0;
    if (narrowest.coincident)
        return fmt::format("coincident, over an area of {}", brief(std::min(coincident, pair.area)));
    return fmt::format("{}, over an area of {}",
                       narrowest.gap == 0 ? fmt::format("they meet at {} degrees",
                                                        brief(glm::degrees(std::asin(narrowest.slope))))
                                          : fmt::format("a gap of {}", brief(narrowest.gap)),
                       brief(pair.area));
}

std::string line_with(SubpixelGrid default_grid, const std::string& model_words, const Setup& setup,
                      const Requirement& range) {
    std::string flags = replace_all(all_flags(setup, default_grid), " --geometry surfaces", "");
    if (setup.projection.empty() && flags.find("--near ") == std::string::npos)
        flags += fmt::format(" --near {}", setup.z_near);
    return fmt::format("mts scan {} {} --distance {}{}{}", model_words, flags, range.distance, device_flags(),
                       nearest_flag(range.nearest));
}

}  // namespace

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

std::string scan_line(const std::string& model_words, const Setup& setup, const Requirement& range) {
    return line_with(grid_for_verdicts(setup), model_words, setup, range);
}

std::string replay_line(const std::string& model_words, const Setup& setup, const Requirement& range,
                        const std::string& fight) {
    return fmt::format("{} --replay {}", line_with({}, model_words, setup, range), fight);
}

std::string describe_scan(const Setup& setup) {
    return fmt::format("{}, near {}{}; {}{}. Up to safe_to, {}", depth_label(setup), as_typed(setup.z_near),
                       pass_technique(setup).infinite ? "" : fmt::format(", far {:g}", setup.z_far),
                       describe_guesses(setup).empty() ? "" : "assuming " + describe_guesses(setup),
                       describe_camera(setup), describe_rate(setup));
}

std::string explain_pair(const PartPair& pair, const FacesResult& result, double distance) {
    const std::string text = describe_contact(pair) + "; ";
    if (result.status != Status::ok)
        return fmt::format("{}{}: {}", text, name_of(result.status), result.reason);
    if (!result.fight) return fmt::format("{}safe up to {}", text, distance);
    return fmt::format("{}fights from {}, and is safe {}", text, brief(result.fight->distance),
                       result.safe_to ? "up to " + brief_down(*result.safe_to) : "at no distance");
}

std::string cure_in_model(const ScannedPair& row, const PartPair& pair, std::optional<double> safe_gap) {
    const Contact& narrowest = pair.contacts.front();
    const bool coincident = narrowest.coincident;
    const char* removal = narrowest.gap > 0 ? "remove the face that is covered"
                          : coincident      ? "remove one of the two faces"
                                            : "cut one face off where they meet";
    // Faces that cross may lie deeper than they are apart, so no one amount is right.
    if (!safe_gap || *safe_gap <= narrowest.gap || (narrowest.gap == 0 && !coincident)) return removal;
    const double lift = *safe_gap - narrowest.gap;
    if (lift >
        std::min(max_lift_of_width * std::sqrt(pair.area), max_lift_of_distance * std::abs(*row.distance)))
        return removal;
    const std::string move = fmt::format("move {} by {} along the face's normal, to a gap of {}",
                                         row.front == row.back ? "the front face" : row.front, brief_up(lift),
                                         brief_up(*safe_gap));
    return coincident ? fmt::format("{}, or {}", removal, move) : fmt::format("{}, or {}", move, removal);
}

std::string describe_cure(const ModelFix& cure, const World& world) {
    Names changes = cure.fix.changes;
    if (cure.moves_to_origin) {
        const double away = world.farthest_from_origin() + std::abs(cure.fix.measured.setup.origin_offset);
        changes.insert(
            changes.begin(),
            fmt::format("move the model to the origin (it is {} from there, where float32 has steps of {})",
                        brief(away), brief(float_step(away))));
    }
    return join(changes, ", and ");
}

std::string place_text(const glm::dvec3& point) {
    return fmt::format("({:.7g}, {:.7g}, {:.7g})", point.x, point.y, point.z);
}

std::string describe_views(const World& world, const std::vector<OrbitCamera>& views, std::size_t outside,
                           std::optional<double> nearest) {
    if (outside == 0) return "No view from outside is within the distances.";
    const auto [first, last] =
        std::ranges::minmax(std::span(views).first(outside), {}, &OrbitCamera::distance);
    return fmt::format("Views assumed: {} from outside, {} to {} away, {}{}.", outside, brief(first.distance),
                       brief(last.distance),
                       world.model().y_is_up ? "level with it or above"
                                             : "from all sides, since the file does not say where up is",
                       nearest ? fmt::format("; and {} from as close as {} to a pair", views.size() - outside,
                                             brief(*nearest))
                               : "");
}

std::string describe_pixels(long pixels, long together) {
    if (pixels == 0) return "no view shows it";
    return fmt::format(
        "{} {} in its worst view{}", pixels, pixels == 1 ? "pixel flickers" : "pixels flicker",
        together > 0 ? fmt::format(", and small pairs like it add up to {} in one view", together) : "");
}

std::string describe_unseen(std::ptrdiff_t pairs, long min_pixels, bool went_inside) {
    return fmt::format(
        "Warning: pairs that can fight, but pass since no view shows {} pixels of it: {}. {}, and --strict "
        "fails them all.",
        min_pixels, pairs,
        went_inside ? "A smaller --nearest looks closer" : "--nearest Z lets the camera go inside and close");
}

GateCase gate_case(const ScannedPair& row) {
    GateCase item{pair_name(row.front, row.back), name_of(row.verdict), row.fails(), row.reason, row.replay};
    if (!row.measured_on.empty())
        item.message += fmt::format(" (measured on a like pair, {})", row.measured_on);
    if (!row.cure.empty())
        item.remarks.push_back(
            fmt::format("At {}. Cure: {}.", row.pixels_at.empty() ? row.at : row.pixels_at, row.cure));
    if (!row.warning.empty()) item.remarks.push_back(fmt::format("Warning: {}", row.warning));
    return item;
}

}  // namespace mts
