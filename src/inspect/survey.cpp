#include "inspect/survey.hpp"

#include <cmath>

#include <fmt/format.h>

#include "core/numbers.hpp"
#include "render/gpu.hpp"

namespace mts {
namespace {

void measure_format(Gpu& gpu, const Format& format, FormatSurvey& survey) {
    survey.storage = gpu.storage(format);
    survey.offset_unit = measured_offset_unit(gpu, format);
    const double steps = *survey.offset_unit / format_step(format, 0.75, false);
    survey.offset_unit_steps = with_digits(steps, 3);
    Names differences;
    if (survey.storage != survey.asked) differences.push_back("differs: stored as " + survey.storage->text());
    if (std::abs(steps - 1) > 0.05)
        differences.push_back(fmt::format("an offset unit is {} steps", brief(steps)));
    survey.reason = join(differences, "; ");
}

}  // namespace

FormatSurvey survey_format(Gpu& gpu, const Format& format) {
    FormatSurvey survey;
    survey.format = format.name;
    survey.asked = format.storage();
    survey.bytes_per_sample = format.bytes;
    survey.highp_bits = gpu.shader_bits(Precision::highp);
    if (gpu.device().es) survey.mediump_bits = gpu.shader_bits(Precision::mediump);
    survey.snapping_bits = gpu.snapping_bits(default_setup(GeometryKind::surfaces).view_size());
    try {
        measure_format(gpu, format, survey);
    } catch (const Unsupported& lack) {
        survey.status = Status::unsupported;
        survey.reason = lack.what();
    }
    return survey;
}

}  // namespace mts
