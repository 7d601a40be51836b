#pragma once

#include "model/read_model.hpp"

namespace mts {

// In a worker of its own, under a cap on memory. A crash or a hang there becomes an InputError.
Model read_model_apart(const ModelFiles& files, double timeout_seconds);

}  // namespace mts
