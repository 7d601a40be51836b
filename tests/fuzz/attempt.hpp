#pragma once

#include <cstdlib>

#include "core/error.hpp"

namespace mts {

template <class Parse>
void attempt(const Parse& parse) {
    try {
        parse();
    } catch (const InputError&) {
    }
}

inline void require(bool condition) {
    if (!condition) std::abort();
}

}  // namespace mts
