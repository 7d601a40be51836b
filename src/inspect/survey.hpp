#pragma once

#include "results/survey.hpp"

namespace mts {

class Gpu;

// What was asked for, what the buffer really is, and the size of an offset unit.
FormatSurvey survey_format(Gpu& gpu, const Format& format);

}  // namespace mts
