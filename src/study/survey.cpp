#include "study/survey.hpp"

#include <cmath>

#include <fmt/core.h>

#include "core/numbers.hpp"
#include "render/storage.hpp"

namespace mts {
namespace {

void measure_format(Gpu& gpu, const Format& format, Record& row) {
    row["storage"] = measured_storage(gpu, format);
    const double unit = measured_offset_unit(gpu, format);
    const double steps = unit / format_step(format, 0.75, false);
    row["offset_unit"] = exact(unit);
    row["offset_unit_steps"] = brief(steps);
    row["status"] = "ok";
    Names differences;
    if (row["storage"] != row["asked"]) differences.push_back("differs: stored as " + row["storage"]);
    if (std::abs(steps - 1) > 0.05)
        differences.push_back(fmt::format("an offset unit is {} steps", brief(steps)));
    row["reason"] = join(differences, "; ");
}

}  // namespace

Records survey_formats(const Lab& lab) {
    return lab.serial().gather(formats().size(), [&](Gpu& gpu, std::size_t index) {
        const Format& format = formats()[index];
        Record row = lab.identity();
        row.insert({{"format", format.name},
                    {"asked", describe_storage(format.bits, format.floating)},
                    {"bytes_per_sample", std::to_string(format.bytes)},
                    {"highp_bits", measured_shader_bits(gpu, Precision::highp)},
                    {"mediump_bits", gpu.device().es ? measured_shader_bits(gpu, Precision::mediump) : ""}});
        try {
            measure_format(gpu, format, row);
        } catch (const Unsupported& lack) {
            row["status"] = "unsupported";
            row["reason"] = lack.what();
        }
        return Records{row};
    });
}

}  // namespace mts
