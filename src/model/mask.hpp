// From a PNG or JPEG texture to where it lets a face cover.
#pragma once

#include "model/model.hpp"

namespace mts {

enum class Wrap { repeat, clamp, mirror };

struct MaskSource {
    std::string name;            // for messages, and equal for the same image
    double cutoff = 0;           // a texel with less alpha is a hole
    bool grey_is_alpha = false;  // if it has no alpha of its own
    Wrap wrap_u = Wrap::repeat;
    Wrap wrap_v = Wrap::repeat;
    MTS_FIELDS(name, cutoff, grey_is_alpha, wrap_u, wrap_v)

    bool operator<(const MaskSource& other) const { return fields() < other.fields(); }

    // A mirrored texture is kept beside its mirror image, so its coordinates are halved.
    glm::vec2 place(const glm::dvec2& uv) const {
        return uv * glm::dvec2(wrap_u == Wrap::mirror ? 0.5 : 1, wrap_v == Wrap::mirror ? 0.5 : 1);
    }
};

// Empty if it has no holes. Throws InputError if it cannot be decoded.
std::optional<CutOutMask> read_mask(const std::string& bytes, const MaskSource& source);

}  // namespace mts
